"""Trading hours, holidays, settlement days and settlement cycles."""
