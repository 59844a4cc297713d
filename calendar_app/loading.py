"""Read an exchange's calendar from the journal."""

from collections import OrderedDict
from threading import Lock

from django.db.models import Max

from calendar_app.calendar import EFFECT_TYPES, Calendar
from journal.models import Exchange

_KEPT = 32
_cache: OrderedDict[tuple[str, str], Calendar] = OrderedDict()
_lock = Lock()


def load_calendar(exchange: Exchange, as_of: int | None = None) -> Calendar:
    """The calendar now, or as it was known when the journal ended at sequence `as_of`."""
    effects = exchange.effects.filter(type__in=EFFECT_TYPES)
    versions = effects.values_list("sequence", "record__replaced_by__sequence").distinct()
    changes = (sequence for pair in versions for sequence in pair if sequence)
    version = max((sequence for sequence in changes if as_of is None or sequence <= as_of), default=0)
    # A record's hash covers all that went before it, so it names this calendar even across a rollback.
    found = exchange.records.filter(sequence=version).aggregate(hash=Max("hash"))["hash"]
    key = (found or "", exchange.time_zone)
    with _lock:
        calendar = _cache.get(key)
    if calendar is None:
        calendar = Calendar(
            exchange.zone, effects.standing(version).values_list("type", "day", "sequence", "data")
        )
        with _lock:
            _cache[key] = calendar
            if len(_cache) > _KEPT:
                _cache.popitem(last=False)
    return calendar
