"""Read what has been released since the gate last looked."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from calendar_app import calendar as calendars
from calendar_app.calendar import Calendar
from instruments.timeline import Period
from journal.batches import batches
from kursblatt.engine.source import GateError, Source, as_data, as_day, as_moment
from rulebooks.rules.book import LIQUIDITY_BAND, RULE, TICK_EXCEPTION

BATCH = 10_000
#: With more instruments changed than this, reading all is quicker than asking for each.
FEW = 50_000

Effect = tuple[str, str, int, dict[str, Any]]


class Head(NamedTuple):
    sequence: int
    hash: str


class Entry(NamedTuple):
    """What the gate knows of one instrument on its venue."""

    periods: tuple[Period, ...]
    asset_class: str
    home_market: str
    quotation: str


@dataclass
class Update:
    head: Head
    #: The instruments that are stated anew. None: all that went before is void.
    isins: set[str] | None
    entries: dict[str, Entry] = field(default_factory=dict)
    #: The liquidity bands and tick exceptions of those instruments.
    tick_facts: list[Effect] = field(default_factory=list)
    #: None where they have not changed.
    calendar: Calendar | None = None
    rules: list[Effect] | None = None


@lru_cache(maxsize=4096)
def _period(status: str, *rest: Any) -> Period:
    """Instruments that were listed together share their periods."""
    return Period(sys.intern(status), *map(as_moment, rest[:4]), *rest[4:])


def _marks(values: Any) -> str:
    return f"({', '.join('?' * len(values))})"


class Reader:
    def __init__(self, source: Source, exchange: str, venue: str) -> None:
        self.source = source
        venues = {
            row[:2]: row[2:]
            for row in source.rows(
                "SELECT exchange, venue, exchange_id, venue_id, time_zone FROM gate_venues"
            )
        }
        if (exchange, venue) not in venues:
            known = ", ".join(sorted(f"{each[0]}/{each[1]}" for each in venues)) or "none"
            raise GateError(f"The database has no venue {exchange}/{venue}. It has: {known}.")
        self.exchange_id, self.venue_id, self.time_zone = venues[exchange, venue]

    def _head(self) -> Head:
        query = "SELECT sequence, hash FROM gate_records WHERE exchange_id = ? ORDER BY sequence DESC LIMIT 1"
        return Head(*self.source.rows(query, self.exchange_id)[0])

    def since(self, known: Head | None) -> Update | None:
        """None if nothing has been released."""
        if self._head() == known:
            return None
        with self.source.one_moment():
            update, types = self._changes(known) if known else (None, set())
            update = update or Update(self._head(), None)
            is_whole = update.isins is None
            if is_whole or types.intersection(calendars.EFFECT_TYPES):
                found = self._effects("type, day, sequence, data", calendars.EFFECT_TYPES)
                effects = ((kind, as_day(day), sequence, data) for kind, day, sequence, data in found)
                update.calendar = Calendar(ZoneInfo(self.time_zone), effects)
            if is_whole or RULE in types:
                update.rules = self._effects("type, key, sequence, data", (RULE,))
            for condition, values in self._pieces(update.isins):
                update.entries.update(self._entries(condition.format("isin"), values))
                update.tick_facts += self._effects(
                    "type, key, sequence, data",
                    (LIQUIDITY_BAND, TICK_EXCEPTION),
                    condition.format("key"),
                    values,
                )
        return update

    def _changes(self, known: Head) -> tuple[Update | None, set[str]]:
        """No update if the journal does not continue the one that is known, as after a restore."""
        rows, mine = self.source.rows, (self.exchange_id, known.sequence)
        if rows("SELECT hash FROM gate_records WHERE exchange_id = ? AND sequence = ?", *mine) != [
            (known.hash,)
        ]:
            return None, set()
        changes = rows(
            "SELECT DISTINCT type, key FROM gate_changes WHERE exchange_id = ? AND sequence > ?", *mine
        )
        # A change of hours also moves the end of a suspension "until the close".
        moved = rows(
            "SELECT DISTINCT isin FROM gate_periods WHERE venue_id = ? AND known_from > ?",
            self.venue_id,
            known.sequence,
        )
        isins = {key for _kind, key in changes if key.isupper()} | {isin for (isin,) in moved}
        return Update(self._head(), isins if len(isins) <= FEW else None), {kind for kind, _key in changes}

    def _pieces(self, isins: set[str] | None) -> Iterator[tuple[str, list[str]]]:
        """Conditions on the ISIN that cover `isins`, or all, in queries that are each soon answered."""
        if isins is not None:
            yield from ((f"{{0}} IN {_marks(batch)}", batch) for batch in batches(isins))
            return
        after = ""
        query = f"SELECT isin FROM gate_periods WHERE venue_id = ? AND isin > ? ORDER BY isin LIMIT 1 OFFSET {BATCH}"
        while bound := self.source.rows(query, self.venue_id, after):
            yield "{0} > ? AND {0} <= ?", [after, bound[0][0]]
            after = bound[0][0]
        yield "{0} > ?", [after]

    def _effects(
        self, columns: str, types: tuple[str, ...], condition: str = "TRUE", values: Any = ()
    ) -> list[Any]:
        query = f"SELECT {columns} FROM gate_effects WHERE exchange_id = ? AND type IN {_marks(types)} AND {condition}"
        rows = self.source.rows(f"{query} ORDER BY thread, id", self.exchange_id, *types, *values)
        return [(*row[:3], as_data(row[3])) for row in rows]

    def _entries(self, condition: str, values: list[str]) -> Iterator[tuple[str, Entry]]:
        columns = ", ".join(["isin", *Entry._fields[1:], *Period._fields])
        query = (
            f"SELECT {columns} FROM gate_periods WHERE venue_id = ? AND {condition} ORDER BY isin, valid_from"
        )
        for (isin, *facts), rows in groupby(
            self.source.rows(query, self.venue_id, *values), lambda row: row[:4]
        ):
            yield isin, Entry(tuple(_period(*row[4:]) for row in rows), *map(sys.intern, facts))
