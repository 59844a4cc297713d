"""Append the records of an upgrade."""

from collections.abc import Iterable
from typing import Any

from instruments.models import Upgrade
from journal import chain
from journal.actions.release import release
from journal.actors import Actor
from journal.chunks import chunked
from journal.models import Exchange, Record
from journal.steps import SLICE_INSTRUMENTS

UPGRADE = Actor("(upgrade)")

#: An effect's type, key and data.
Statement = tuple[str, str, dict[str, Any]]


def append_records(exchange: Exchange, note: str, statements: Iterable[Statement]) -> list[Record]:
    records = []
    for batch in chunked(statements, SLICE_INSTRUMENTS):
        entry = Upgrade(
            exchange=exchange, is_printed=False, note=note, statements=chain.jsonable(batch, exchange.zone)
        )
        records.append(release([entry], UPGRADE)[0].record)
    return records


def describe_records(records: list[Record]) -> str:
    """Such as "records 7 to 9"."""
    first = records[0].sequence
    last = records[-1].sequence
    return f"record {first}" if first == last else f"records {first} to {last}"
