"""Read an exchange's calendar from the journal."""

from collections import OrderedDict
from threading import Lock

from django.db import connection

from calendar_app.calendar import EFFECT_TYPES, Calendar
from journal.models import Exchange

# Written out, because every answer and every release asks it.
_VERSIONS = f"""
    SELECT r.sequence, r.hash, later.sequence, later.hash
    FROM journal_record r LEFT JOIN journal_record later ON later.replaces_id = r.id
    WHERE r.id IN (
        SELECT record_id FROM journal_effect WHERE exchange_id = %s AND type IN ({", ".join(["%s"] * len(EFFECT_TYPES))})
    )
"""
_KEPT = 32
_cache: OrderedDict[tuple[str, str], Calendar] = OrderedDict()
_lock = Lock()


def load_calendar(exchange: Exchange, as_of: int | None = None) -> Calendar:
    """The calendar now, or as it was known when the journal ended at sequence `as_of`."""
    # A record's hash covers all that went before it, so it names this calendar even across a rollback.
    with connection.cursor() as cursor:
        cursor.execute(_VERSIONS, [exchange.pk, *EFFECT_TYPES])
        changes = [change for row in cursor.fetchall() for change in (row[:2], row[2:]) if change[0]]
    version, found = max(
        (change for change in changes if as_of is None or change[0] <= as_of), default=(0, "")
    )
    key = (found, exchange.time_zone)
    with _lock:
        calendar = _cache.get(key)
    if calendar is None:
        effects = exchange.effects.filter(type__in=EFFECT_TYPES)
        calendar = Calendar(
            exchange.zone, effects.standing(version).values_list("type", "day", "sequence", "data")
        )
        with _lock:
            _cache[key] = calendar
            if len(_cache) > _KEPT:
                _cache.popitem(last=False)
    return calendar
