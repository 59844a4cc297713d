from calendar_app.kinds import closures, days, rules, year_end

__all__ = ["closures", "days", "rules", "year_end"]
