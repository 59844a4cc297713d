"""A fictional exchange with a few weeks of history."""
