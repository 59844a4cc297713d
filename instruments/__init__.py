"""Instruments, issuers and brokers; what is announced about them; and the trading status that follows."""
