"""Check an exchange's journal against itself, and everything derived against the journal."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from journal import chain
from journal.models import Exchange, Record
from journal.projections import PROJECTIONS
from journal.registry import KINDS, typed_in_bulk

BATCH = 500


def verify_journal(exchange: Exchange) -> Iterator[str]:
    """Name each fault. Releases may go on meanwhile: the check ends at the head it found."""
    head = exchange.records.head()
    last = head.sequence if head else 0
    previous_hash = chain.GENESIS
    previous_sequence = 0
    while batch := list(
        exchange.records.filter(sequence__gt=previous_sequence, sequence__lte=last)
        .select_related("replaces")
        .prefetch_related("effects")
        .order_by("sequence")[:BATCH]
    ):
        entries = typed_in_bulk((record.kind, record.announcement_id) for record in batch)
        for record in batch:
            if record.sequence != previous_sequence + 1:
                yield f"records {previous_sequence + 1} to {record.sequence - 1} are missing"
            elif record.hash != chain.link(previous_hash, record.payload):
                yield f"record {record.sequence}: the hash does not match its payload and the record before"
            else:
                for part in _altered_parts(record, entries.get(record.announcement_id), exchange):
                    yield f"record {record.sequence}: {part} differs from the payload"
            previous_hash = record.hash
            previous_sequence = record.sequence
    for projection in PROJECTIONS:
        try:
            yield from projection.verify(exchange, last)
        except (KeyError, TypeError, ValueError) as error:
            yield f"{type(projection).__name__} cannot be rebuilt from the stored effects: {error!r}"


def _altered_parts(record: Record, entry: Any, exchange: Exchange) -> Iterator[str]:
    """Name each stored copy of the payload's content that differs from it."""
    payload = record.data
    zone = exchange.zone
    names = ("sequence", "kind", "released_at", "announced_on", "last_printed_on", "is_printed", "venues")
    columns = {name: getattr(record, name) for name in (*names, "thread")}
    columns |= {"exchange": exchange.code, "replaces": record.replaces and record.replaces.sequence}
    for name, value in chain.jsonable(columns, zone).items():
        if not _matches(value, payload[name]):
            yield f"column {name}"
    if record.notice_number != (payload["notice"] or {}).get("number", ""):
        yield "column notice_number"
    effects = sorted(record.effects.all(), key=lambda effect: effect.pk)
    is_misfiled = any(effect.exchange_id != record.exchange_id for effect in effects)
    if is_misfiled or [effect.fact for effect in effects] != record.facts():
        yield "its list of effects"
    if entry is None:
        yield "its missing announcement"
        return
    if entry.explanation != payload["explanation"] or entry.venues not in ([], payload["venues"]):
        yield "its announcement"
    content = chain.jsonable(KINDS[record.kind].content(entry), zone)
    for name, value in payload["content"].items():
        if not _matches(content.get(name), value):
            yield f"field {name} of its announcement"


def _matches(stored: Any, released: Any) -> bool:
    """Whether `stored` still says what was `released`. Fields that a later version added do not count."""
    if isinstance(released, dict) and isinstance(stored, dict):
        return all(_matches(stored.get(key), value) for key, value in released.items())
    if isinstance(released, list) and isinstance(stored, list):
        return len(stored) == len(released) and all(map(_matches, stored, released))
    return stored == released or _same_moment(stored, released)


def _same_moment(one: Any, other: Any) -> bool:
    """A later time zone database may give a stored future moment another offset."""
    try:
        return "T" in one and datetime.fromisoformat(one) == datetime.fromisoformat(other)
    except (TypeError, ValueError):
        return False
