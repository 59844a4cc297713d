"""Distribution lists: who is told of what, and the log of what was sent."""
