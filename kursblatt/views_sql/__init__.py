"""The SQL views that trading systems read."""

from kursblatt.views_sql.queries import CLOCKS, TRADING_STATUS, VIEWS
from kursblatt.views_sql.schema import after_migrate, before_migrate, install, missing, remove

__all__ = [
    "CLOCKS",
    "TRADING_STATUS",
    "VIEWS",
    "after_migrate",
    "before_migrate",
    "install",
    "missing",
    "remove",
]
