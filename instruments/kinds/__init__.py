from instruments.kinds import allocations, bonds, listings, lists, notices, suspensions

__all__ = ["allocations", "bonds", "listings", "lists", "notices", "suspensions"]
