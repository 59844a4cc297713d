from instruments.kinds import allocations, listings, suspensions

__all__ = ["allocations", "listings", "suspensions"]
