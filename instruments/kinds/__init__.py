from instruments.kinds import allocations, bonds, listings, lists, notices, suspensions, upgrades

__all__ = ["allocations", "bonds", "listings", "lists", "notices", "suspensions", "upgrades"]
