"""Keep the calendar as rows, so that SQL can tell whether a market is open without knowing the rules."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.conf import settings
from django.db.models import Max, Min

from calendar_app import calendar as calendars
from calendar_app.calendar import Calendar, scope_type
from calendar_app.loading import load_calendar
from calendar_app.models import Span
from journal.bulk import insert_rows
from journal.clock import ONE_DAY, day_end, day_of, day_start
from journal.models import Effect, Exchange, Venue

COLUMNS = ("venue", "day", "scope", "scope_type", "is_open", "starts_at", "ends_at")

#: The first and the last day.
Days = tuple[date, date]


def spans(calendar: Calendar, venue: Venue, days: Days) -> Iterator[tuple[Any, ...]]:
    for offset in range((days[1] - days[0]).days + 1):
        day = days[0] + ONE_DAY * offset
        scoped = calendar.scoped_sessions(venue.code, day)
        for opens_at, closes_at in scoped[""]:
            yield venue.pk, day, "", "", True, opens_at, closes_at
        # A scope with hours of its own also says when it is closed, or the venue's hours would apply.
        for scope in [scope for scope in scoped if scope] if any(scoped.values()) else ():
            inner = (moment for session in scoped[scope] for moment in session)
            edges = [day_start(day, calendar.zone), *inner, day_end(day, calendar.zone)]
            for number in range(len(edges) - 1):
                if edges[number] < edges[number + 1]:
                    yield (
                        venue.pk,
                        day,
                        scope,
                        scope_type(scope),
                        number % 2 == 1,
                        *edges[number : number + 2],
                    )


def stored_days(venue: Venue) -> Days | None:
    """The whole years that the venue has rows for."""
    ends = venue.spans.aggregate(first=Min("day"), last=Max("day"))
    return ends["first"] and (date(ends["first"].year, 1, 1), date(ends["last"].year, 12, 31))


def _store(calendar: Calendar, venue: Venue, days: Days) -> None:
    venue.spans.filter(day__range=days).delete()
    insert_rows(Span, COLUMNS, spans(calendar, venue, days))


def extend_spans(exchange: Exchange, now: datetime) -> None:
    """Add the years that have come within reach. Call it under the exchange's lock."""
    calendar = load_calendar(exchange)
    last = date(day_of(now, exchange.zone).year + settings.SESSIONS_YEARS_AHEAD, 12, 31)
    for venue in exchange.venues.filter(code__in=calendar.venues):
        stored = stored_days(venue)
        first = (
            stored[1] + ONE_DAY
            if stored
            else date(settings.SESSIONS_FIRST_YEAR or day_of(now, exchange.zone).year, 1, 1)
        )
        if first <= last:
            _store(calendar, venue, (first, last))


def _days_moved(effect: Effect, exchange: Exchange) -> Days:
    data = effect.data
    if effect.type == calendars.CLOSURE:
        first, last = (
            day_of(datetime.fromisoformat(data[end]), exchange.zone) for end in ("starts_at", "ends_at")
        )
        return first, last
    if effect.day:
        return effect.day, effect.day
    return (
        date.fromisoformat(data["valid_from"]) if data["valid_from"] else date.min,
        date.fromisoformat(data["valid_until"]) if data["valid_until"] else date.max,
    )


def restate_spans(exchange: Exchange, effects: list[Effect]) -> None:
    """Rewrite the stored days that these effects bear on."""
    calendar = load_calendar(exchange)
    for venue in exchange.venues.all():
        if stored := stored_days(venue):
            for first, last in {_days_moved(e, exchange) for e in effects if e.data["venue"] == venue.code}:
                _store(calendar, venue, (max(first, stored[0]), min(last, stored[1])))


def wrong_days(venue: Venue, calendar: Calendar) -> list[date] | None:
    """The days whose rows differ from the calendar, or None if there are no rows at all."""
    if (days := stored_days(venue)) is None:
        return None
    differing = set(spans(calendar, venue, days)) ^ set(venue.spans.values_list(*COLUMNS))
    return sorted({row[1] for row in differing})
