from rulebooks.kinds import amendments, rules, ticks

__all__ = ["amendments", "rules", "ticks"]
