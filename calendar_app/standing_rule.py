"""The days that are closed until an announcement says otherwise.

The TARGET days are spelled out because the rule must give the same answer for every year, for good:
a calendar library covers a limited span, and an update of it would renumber past editions.
"""

from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from dateutil.easter import easter


class Holiday(NamedTuple):
    name: str
    settles: bool = False


@cache
def holidays_of(year: int) -> dict[date, Holiday]:
    """The TARGET holidays, and 24 and 31 December, on which trades still settle."""
    return {
        date(year, 1, 1): Holiday("Neujahr"),
        easter(year) - timedelta(days=2): Holiday("Karfreitag"),
        easter(year) + timedelta(days=1): Holiday("Ostermontag"),
        date(year, 5, 1): Holiday("Maifeiertag"),
        date(year, 12, 24): Holiday("Heiligabend", settles=True),
        date(year, 12, 25): Holiday("1. Weihnachtstag"),
        date(year, 12, 26): Holiday("2. Weihnachtstag"),
        date(year, 12, 31): Holiday("Silvester", settles=True),
    }


def trades_on(day: date) -> bool:
    return day.weekday() < 5 and day not in holidays_of(day.year)


def settles_on(day: date) -> bool:
    holiday = holidays_of(day.year).get(day)
    return day.weekday() < 5 and (holiday is None or holiday.settles)
