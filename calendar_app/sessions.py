"""Keep the calendar as rows, so that SQL can tell whether a market is open without knowing the rules.

The rows of one year form a `Timetable`, named by a digest of its content. Scopes and venues with the same hours
share it. A new one is stored before the lock is taken, and a release only changes which timetables are in use.
"""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Max, Min

from calendar_app.calendar import Calendar, scope_type
from calendar_app.loader import calendar_of, days_touched
from calendar_app.models import Timetable, TimetableSpan, TimetableUse
from journal import chain
from journal.bulk import execute_for_each, insert_rows
from journal.clock import day_end, day_of, day_start, days_of_year
from journal.effects import Fact
from journal.locks import exchange_lock, short_write
from journal.models import Exchange, Venue
from journal.view import JournalView, read_head


class SpanRow(NamedTuple):
    day: date
    is_open: bool
    starts_at: datetime
    ends_at: datetime


#: A venue's scope in one year. The venue itself is the scope "".
Place = tuple[Venue, str, int]
#: The timetable that each place is to use; None where it has no hours of its own.
Uses = dict[Place, int | None]


def spans_of_year(calendar: Calendar, venue: str, scope: str, year: int) -> Iterator[SpanRow]:
    for day in days_of_year(year):
        if not calendar.is_due_to_trade(venue, day):
            continue
        sessions = calendar.sessions_of_scope(venue, day, scope)
        if sessions is None:
            continue
        if not scope:
            yield from (SpanRow(day, True, *session) for session in sessions)
            continue
        # A scope with hours of its own also says when it is closed, or the venue's hours would apply.
        inner = (moment for session in sessions for moment in session)
        edges = [day_start(day, calendar.zone), *inner, day_end(day, calendar.zone)]
        for number, (start, end) in enumerate(pairwise(edges)):
            if start < end:
                yield SpanRow(day, number % 2 == 1, start, end)


def _expected_rows(calendar: Calendar, places: Iterable[Place]) -> Iterator[tuple[Place, list[SpanRow]]]:
    """Each place with its rows. Scopes with the same rules are worked out once, and share one list object."""
    rules: dict[str, dict[str, str]] = {}
    known: dict[tuple[str, bool, str, int], list[SpanRow]] = {}
    for venue, scope, year in places:
        if venue.code not in rules:
            rules[venue.code] = {
                name: repr([(day, sorted((data | {"scope": ""}).items())) for day, data in stated])
                for name, stated in calendar.rules_by_scope(venue.code).items()
            }
        key = (venue.code, bool(scope), rules[venue.code].get(scope, ""), year)
        if key not in known:
            known[key] = list(spans_of_year(calendar, venue.code, scope, year))
        yield (venue, scope, year), known[key]


def _store_timetable(rows: list[SpanRow]) -> int:
    content = [
        (str(row.day), row.is_open, row.starts_at.timestamp(), row.ends_at.timestamp()) for row in rows
    ]
    digest = chain.digest(repr(content))
    if found := Timetable.objects.filter(digest=digest).first():
        return found.pk
    with short_write():
        timetable, is_new = Timetable.objects.get_or_create(digest=digest)
        if is_new:
            insert_rows(
                TimetableSpan, ("timetable", *SpanRow._fields), [(timetable.pk, *row) for row in rows]
            )
    return timetable.pk


def _stored_uses(exchange: Exchange, scopes: Iterable[str] | None = None) -> Uses:
    venues = {venue.pk: venue for venue in exchange.venues_by_code.values()}
    rows = TimetableUse.objects.filter(venue__in=venues)
    if scopes is not None:
        rows = rows.filter(scope__among=scopes)
    return {
        (venues[venue], scope, year): timetable
        for venue, scope, year, timetable in rows.values_list("venue", "scope", "year", "timetable")
    }


def store_timetables(exchange: Exchange, calendar: Calendar, places: set[Place]) -> Uses:
    """Store what these places need. Returns the uses that must change. No reader sees any of it yet."""
    current = _stored_uses(exchange, {scope for _venue, scope, _year in places})
    # By the `id` of the list of rows, which places with the same rules share.
    stored: dict[int, int] = {}
    uses: Uses = {}
    for place, rows in _expected_rows(calendar, places):
        _venue, scope, _year = place
        # The venue keeps a timetable even for a year without trading, because that marks the year as stored.
        if id(rows) not in stored and (rows or not scope):
            stored[id(rows)] = _store_timetable(rows)
        if (timetable := stored.get(id(rows))) != current.get(place):
            uses[place] = timetable
    return uses


def switch_timetables(uses: Uses) -> None:
    """Call it under the exchange's lock."""
    table = TimetableUse._meta.db_table
    places = [(venue.pk, scope, year) for venue, scope, year in uses]
    execute_for_each(f"DELETE FROM {table} WHERE venue_id = %s AND scope = %s AND year = %s", places)
    insert_rows(
        TimetableUse,
        ("venue", "scope", "scope_type", "year", "timetable"),
        [
            (venue.pk, scope, scope and scope_type(scope), year, timetable)
            for (venue, scope, year), timetable in uses.items()
            if timetable
        ],
    )


def stored_years(venue: Venue) -> range:
    ends = venue.timetable_uses.filter(scope="").aggregate(first=Min("year"), last=Max("year"))
    return range(ends["first"], ends["last"] + 1) if ends["first"] else range(0)


def _places(calendar: Calendar, venue: Venue, years: Iterable[int]) -> set[Place]:
    return {(venue, scope, year) for year in years for scope in calendar.rules_by_scope(venue.code)}


def places_to_restate(journal: JournalView, facts: Iterable[Fact], now: datetime) -> set[Place]:
    """The places that these effects bear on, and those of the years that have come within reach."""
    exchange = journal.exchange
    calendar = calendar_of(journal)
    this_year = day_of(now, exchange.zone).year
    touched = {
        (fact.data["venue"], fact.data.get("scope", ""), days_touched(fact, exchange)) for fact in facts
    }
    places: set[Place] = set()
    for venue in map(exchange.venue, calendar.venues):
        stored = stored_years(venue)
        journal.depend_on(partial(_has_years, venue, stored))
        first_new = stored.stop or settings.SESSIONS_FIRST_YEAR or this_year
        places |= _places(calendar, venue, range(first_new, this_year + settings.SESSIONS_YEARS_AHEAD + 1))
        for code, scope, (first, last) in touched:
            years = [year for year in stored if code == venue.code and first.year <= year <= last.year]
            if scope:
                places |= {(venue, scope, year) for year in years}
            else:
                places |= _places(calendar, venue, years)
    return places


def _has_years(venue: Venue, years: range) -> bool:
    return stored_years(venue) == years


def extend_sessions(exchange: Exchange, now: datetime) -> None:
    """Add the years that have come within reach."""
    while True:
        journal = JournalView(exchange)
        places = places_to_restate(journal, (), now)
        if not places:
            return
        uses = store_timetables(exchange, calendar_of(journal), places)
        with exchange_lock(exchange):
            if journal.is_unaffected_up_to(read_head(exchange).sequence) and journal.conditions_hold():
                switch_timetables(uses)


def wrong_days(venue: Venue, calendar: Calendar) -> list[date] | None:
    """The days whose rows differ from the calendar, or None if there are no rows at all."""
    if not (years := stored_years(venue)):
        return None
    uses = {
        place: timetable for place, timetable in _stored_uses(venue.exchange).items() if place[0] == venue
    }
    stored: dict[int | None, set[tuple[Any, ...]]] = {None: set()}
    days = set()
    for place, rows in _expected_rows(calendar, _places(calendar, venue, years) | uses.keys()):
        timetable = uses.get(place)
        if timetable not in stored:
            stored[timetable] = set(
                TimetableSpan.objects.filter(timetable=timetable).values_list(*SpanRow._fields)
            )
        days |= {row[0] for row in stored[timetable].symmetric_difference(rows)}
    types = venue.timetable_uses.exclude(scope="").values_list("scope", "scope_type", "year")
    days |= {date(year, 1, 1) for scope, stated, year in types if stated != scope_type(scope)}
    return sorted(days)
