from instruments.kinds import allocations, bonds, listings, notices, suspensions

__all__ = ["allocations", "bonds", "listings", "notices", "suspensions"]
