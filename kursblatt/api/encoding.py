"""Status and journal records as JSON, for the routes that are too busy or too long for a serializer."""

import json
from collections import defaultdict
from datetime import datetime
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from instruments.answers import Status
from instruments.models import StatusPeriod
from instruments.timeline import Period
from journal import chain
from journal.batches import batches
from journal.clock import to_iso
from journal.models import Effect, Exchange, Record

#: A page of changes ends once its payloads are this long, so that lists of instruments cannot make it huge.
PAGE_CHARACTERS = 2_000_000

encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_iso = lru_cache(maxsize=4096)(to_iso)


def status_json(status: Status, zone: ZoneInfo) -> dict[str, Any]:
    return {
        "isin": status.isin,
        "venue": status.venue,
        "at": _iso(status.at, zone),
        "status": status.status,
        "market_open": status.market_open,
        "tradable": status.tradable,
        "fix_trading_status": status.fix_trading_status,
        "since": _iso(status.since, zone),
        "until": _iso(status.until, zone),
        "reason": status.reason,
        "segment": status.segment,
        "announcement": status.announcement,
        "sequence": status.sequence,
    }


def status_etag(status: Status) -> str:
    """Weak, because two answers with one tag may differ in `at`."""
    since = status.since.timestamp() if status.since else ""
    return f'W/"{status.sequence}-{status.announcement}-{status.fix_trading_status}-{status.market_open:d}-{since}"'


def period_json(period: Period, zone: ZoneInfo) -> dict[str, Any]:
    return {
        "status": period.status,
        "valid_from": _iso(period.valid_from, zone),
        "valid_to": _iso(period.valid_to, zone),
        "reason": period.reason,
        "announcement": period.sequence,
    }


def changes_after(exchange: Exchange, after: int, limit: int) -> list[tuple[int, str]]:
    """The next records, each as its sequence and its JSON. There may be fewer than `limit` though more follow."""
    records: list[Any] = []
    previous, size = chain.GENESIS, 0
    fields = ("sequence", "kind", "released_at", "hash", "payload", "replaces")
    for first in range(after, after + limit + 1, 20):
        last = min(first + 19, after + limit)
        found = list(
            exchange.records.filter(sequence__range=(first, last))
            .order_by("sequence")
            .values_list(*fields, named=True)
        )
        for record in found:
            if record.sequence == after:
                previous = record.hash
            elif size < PAGE_CHARACTERS:
                records.append(record)
                size += len(record.payload)
        if size >= PAGE_CHARACTERS or not found or found[-1].sequence < last:
            break
    timelines, zone, changes = _timelines(exchange, records), exchange.zone, []
    for record in records:
        released_at: datetime = record.released_at
        facts = {"sequence": record.sequence, "kind": record.kind, "released_at": to_iso(released_at, zone)}
        facts |= {"hash": record.hash, "previous_hash": previous, "timelines": timelines[record.sequence]}
        # The payload goes in as it is stored, so that what a client hashes is what was hashed here.
        changes.append((record.sequence, f'{encode(facts)[:-1]},"payload":{record.payload}}}'))
        previous = record.hash
    return changes


def _timelines(exchange: Exchange, records: list[Record]) -> dict[int, list[dict[str, Any]]]:
    """For each record, the whole new timeline of each instrument and venue whose status it changed."""
    found: dict[int, list[dict[str, Any]]] = defaultdict(list)
    if not records:
        return found
    first, last = records[0].sequence, records[-1].sequence
    codes = {venue.pk: code for code, venue in exchange.venues_by_code.items()}
    periods = StatusPeriod.objects.filter(venue__in=codes)
    isins = set(periods.filter(known_from__range=(first, last)).values_list("isin", flat=True))
    # A withdrawal can leave an instrument without any period.
    if replaced := [record.replaces for record in records if record.replaces]:
        isins.update(Effect.objects.filter(record__in=replaced).values_list("key", flat=True))
    for batch in batches(sorted(isins)):
        books = defaultdict(list)
        rows = periods.filter(isin__in=batch, known_from__lte=last).exclude(known_until__lt=first)
        for venue, isin, begins, ends, *period in rows.order_by("isin", "venue_id", "valid_from").values_list(
            "venue", "isin", "known_from", "known_until", *Period._fields
        ):
            books[codes[venue], isin].append((begins, ends, period_json(Period(*period), exchange.zone)))
        for (code, isin), spans in books.items():
            for number in {n for span in spans for n in span[:2] if n and first <= n <= last}:
                known = [
                    period
                    for begins, ends, period in spans
                    if begins <= number and (not ends or ends > number)
                ]
                found[number].append({"venue": code, "isin": isin, "periods": known})
    return found
