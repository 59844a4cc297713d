"""The days of a year that are worth a line in a calendar. No Django."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from calendar_app import standing_rule
from calendar_app.calendar import Calendar, Session
from journal.clock import days_of_year


@dataclass(frozen=True)
class SpecialDay:
    """What a day is like on some venues, or for one scope on them."""

    day: date
    name: str
    venues: tuple[str, ...]
    scope: str
    trading: bool
    #: The sessions, if they are not the usual ones.
    hours: tuple[Session, ...]
    settles: bool


def special_days(calendar: Calendar, year: int) -> Iterator[SpecialDay]:
    """Closed weekdays, days with other hours, and holidays with trading."""
    for day in days_of_year(year):
        venues_by_facts: dict[tuple[str, str, tuple[Session, ...], bool, bool], list[str]] = {}
        for venue in calendar.venues:
            for scope, sessions in calendar.scoped_sessions(venue, day).items():
                usual = calendar.span(
                    day, calendar.usual_hours(venue, day, scope) or calendar.usual_hours(venue, day)
                )
                if announced := calendar.announced_day(venue, day, scope):
                    name = announced["name"]
                elif scope or day.weekday() > 4 or sessions == usual:
                    continue
                elif holiday := standing_rule.holidays_of(year).get(day):
                    name = holiday.name
                else:
                    name = "Außerplanmäßige Schließung"
                facts = (
                    name,
                    scope,
                    tuple(sessions) if sessions != usual else (),
                    bool(sessions),
                    calendar.is_settlement_day(day, venue),
                )
                venues_by_facts.setdefault(facts, []).append(venue)
        for (name, scope, hours, trading, settles), venues in venues_by_facts.items():
            yield SpecialDay(day, name, tuple(venues), scope, trading, hours, settles)
