from calendar_app.kinds import days, rules, year_end

__all__ = ["days", "rules", "year_end"]
