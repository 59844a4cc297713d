"""Entries that come as JSON: from other systems with their keys, and from the operator's `announce`."""
