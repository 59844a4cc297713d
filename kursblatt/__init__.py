"""Kursblatt: the official announcements of a stock exchange."""
