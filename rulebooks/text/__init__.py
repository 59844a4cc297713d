"""A rulebook as data: reading it, amending it and comparing it. No Django."""
