"""Read an exchange's calendar from the journal."""

from collections import OrderedDict
from collections.abc import Iterable
from datetime import date, datetime
from threading import Lock

from calendar_app.calendar import CLOSURE, EFFECT_TYPES, Calendar
from journal.clock import day_of
from journal.effects import Fact, standing
from journal.models import Exchange
from journal.projections import Change
from journal.sql import fetch, marks
from journal.view import JournalView

_VERSIONS = f"""
    SELECT r.sequence, r.hash, later.sequence, later.hash
    FROM journal_record r LEFT JOIN journal_record later ON later.replaces_id = r.id
    WHERE r.id IN (
        SELECT record_id FROM journal_effect WHERE exchange_id = %s AND type IN ({marks(EFFECT_TYPES)})
    )
"""
_CACHE_SIZE = 32
_cache: OrderedDict[tuple[str, str], Calendar] = OrderedDict()
_lock = Lock()


def calendar_versions(exchange: Exchange) -> list[tuple[int, str]]:
    """The sequence and hash of each record that has changed the calendar, in order."""
    rows = fetch(_VERSIONS, [exchange.pk, *EFFECT_TYPES])
    changes = (pair for row in rows for pair in (row[:2], row[2:]))
    return sorted({(sequence, record_hash) for sequence, record_hash in changes if sequence})


def load_calendar(exchange: Exchange, as_of: int | None = None) -> Calendar:
    """The calendar now, or as it was known when the journal ended at sequence `as_of`."""
    known = [change for change in calendar_versions(exchange) if as_of is None or change[0] <= as_of]
    version, version_hash = known[-1] if known else (0, "")
    # A record's hash covers all that went before it, so it names this calendar even across a rollback.
    key = (version_hash, exchange.time_zone)
    with _lock:
        calendar = _cache.get(key)
    if calendar is None:
        effects = exchange.effects.filter(type__in=EFFECT_TYPES)
        calendar = Calendar(
            exchange.zone, effects.standing(version).values_list("type", "day", "sequence", "thread", "data")
        )
        with _lock:
            _cache[key] = calendar
            if len(_cache) > _CACHE_SIZE:
                _cache.popitem(last=False)
    return calendar


class _ViewCalendar:
    """Caches the calendar of one `JournalView`, and rebuilds it when a prepared record changes it."""

    def __init__(self, journal: JournalView) -> None:
        self.journal = journal
        self.revision: int | None = None

    def current(self) -> Calendar:
        journal = self.journal
        revision = journal.revision_of(EFFECT_TYPES)
        if revision != self.revision:
            journal.depend_on_types(EFFECT_TYPES)
            if revision == 0:
                self.calendar = load_calendar(journal.exchange, journal.base)
            else:
                self.calendar = calendar_from(journal.exchange, journal.standing_of_types(*EFFECT_TYPES))
            self.revision = revision
        return self.calendar


def calendar_from(exchange: Exchange, facts: Iterable[Fact]) -> Calendar:
    return Calendar(
        exchange.zone, ((fact.type, fact.day, fact.sequence, fact.thread, fact.data) for fact in facts)
    )


def calendar_of(journal: JournalView) -> Calendar:
    """The calendar as this view of the journal has it, prepared records included."""
    return journal.derived(_ViewCalendar).current()


def calendar_before(change: Change) -> Calendar:
    """The calendar as it was without a change that is being prepared."""
    facts = change.journal.standing_of_types(*EFFECT_TYPES)
    kept = [fact for fact in facts if fact.sequence != change.record.sequence]
    restored = [fact for fact in change.retired if fact.type in EFFECT_TYPES]
    return calendar_from(change.exchange, standing(kept + restored))


def days_touched(fact: Fact, exchange: Exchange) -> tuple[date, date]:
    """The first and the last day that an effect of the calendar can bear on."""
    data = fact.data
    if fact.type == CLOSURE:
        first = day_of(datetime.fromisoformat(data["starts_at"]), exchange.zone)
        last = day_of(datetime.fromisoformat(data["ends_at"]), exchange.zone)
        # A reopening frees all that was left of its closure.
        return first, date.max if "closure" in data else last
    if fact.day:
        return fact.day, fact.day
    first = date.fromisoformat(data["valid_from"]) if data.get("valid_from") else date.min
    last = date.fromisoformat(data["valid_until"]) if data.get("valid_until") else date.max
    return first, last
