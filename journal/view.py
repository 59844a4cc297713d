"""The journal as of one sequence, with the records that are being prepared laid on top.

A release is prepared from such a view alone, without a lock. The view remembers what was read from it,
so that the commit can tell whether anything released meanwhile makes the preparation void.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from django.db import connection

from journal import chain
from journal.chunks import chunked
from journal.clock import BEGINNING
from journal.effects import Fact, standing
from journal.fields import among
from journal.sql import fetch, marks

if TYPE_CHECKING:
    from journal.models import Exchange

T = TypeVar("T")

_HEAD = """
    SELECT sequence, hash, released_at FROM journal_record WHERE exchange_id = %s ORDER BY sequence DESC LIMIT 1
"""
_FACTS = """
    SELECT f.type, f.key, f.day, f.data, f.sequence, f.thread,
           (SELECT r.sequence FROM journal_record r WHERE r.replaces_id = f.record_id AND r.sequence <= %s)
    FROM journal_effect f WHERE f.exchange_id = %s AND f.sequence <= %s AND {} ORDER BY f.id
"""
_RECORDS = (
    "SELECT id, replaces_id FROM journal_record WHERE exchange_id = %s AND sequence > %s AND sequence <= %s"
)


class Head(NamedTuple):
    """The journal's latest record."""

    sequence: int
    hash: str
    released_at: datetime


def read_head(exchange: "Exchange") -> Head:
    rows = fetch(_HEAD, [exchange.pk])
    return Head(*rows[0]) if rows else Head(0, chain.GENESIS, BEGINNING)


def read_facts(exchange: "Exchange", as_of: int, column: str, values: Collection[str]) -> list[Fact]:
    """The effects whose `key` or `type` is among `values`, standing or not, in the order of their release."""
    condition, parameter = among(f"f.{column}", values, connection.vendor)
    rows = fetch(_FACTS.format(condition), [as_of, exchange.pk, as_of, parameter])
    return [
        Fact(effect_type, key, day, json.loads(data), *sequences)
        for effect_type, key, day, data, *sequences in rows
    ]


class JournalView:
    def __init__(self, exchange: "Exchange", as_of: int | None = None) -> None:
        self.exchange = exchange
        if as_of is not None:
            self.base = as_of
        self._stored_by_key: dict[str, list[Fact]] = {}
        self._stored_by_type: dict[str, list[Fact]] = {}
        self._prepared_by_key: dict[str, list[Fact]] = defaultdict(list)
        self._prepared_by_type: dict[str, list[Fact]] = defaultdict(list)
        self._prepared_count = 0
        #: For each stored record that a prepared one replaces: by its sequence, the sequence of the new one.
        self._replaced: dict[int, int] = {}
        self._replaced_ids: set[int] = set()
        #: How often prepared records have added or retired effects of each type.
        self._revisions: dict[str, int] = defaultdict(int)
        self._types_read: set[str] = set()
        self._day_watches: list[Callable[[str, date], bool]] = []
        self._conditions: list[Callable[[], bool]] = []
        self._checked_up_to = 0
        self._derived: dict[Callable[..., Any], Any] = {}

    @cached_property
    def base(self) -> int:
        """The sequence of the last stored record that the view takes in."""
        return read_head(self.exchange).sequence

    @property
    def sequence(self) -> int:
        """Where the journal would end with the prepared records."""
        return self.base + self._prepared_count

    # Reading

    @property
    def loaded_keys(self) -> Collection[str]:
        return self._stored_by_key.keys()

    def load(self, keys: Iterable[str]) -> None:
        """Read these keys in a few queries, where `history` would need one for each."""
        missing = {key for key in keys if key and key not in self._stored_by_key}
        for batch in chunked(missing, 1000):
            self._stored_by_key.update({key: [] for key in batch})
            for fact in read_facts(self.exchange, self.base, "key", batch):
                self._stored_by_key[fact.key].append(fact)

    def has_stored(self, key: str) -> bool:
        """Whether any released effect is about a key that has been loaded."""
        return bool(self._stored_by_key.get(key))

    def history(self, key: str) -> list[Fact]:
        """All effects about `key`, also those that were corrected or withdrawn, in the order of release."""
        if key not in self._stored_by_key:
            self.load([key])
        return self._with_retirements(self._stored_by_key.get(key, [])) + self._prepared_by_key.get(key, [])

    def standing(self, key: str, *types: str) -> list[Fact]:
        return standing(fact for fact in self.history(key) if fact.type in types)

    def standing_of_types(self, *types: str) -> list[Fact]:
        """Whatever their key. For types that have few effects, such as those of the calendar."""
        self.depend_on_types(types)
        if missing := [each for each in types if each not in self._stored_by_type]:
            self._stored_by_type.update({each: [] for each in missing})
            for fact in read_facts(self.exchange, self.base, "type", missing):
                self._stored_by_type[fact.type].append(fact)
        found = []
        for each in types:
            found += self._with_retirements(self._stored_by_type[each]) + self._prepared_by_type[each]
        return standing(found)

    def keys_on_days(
        self, types: Collection[str], first: date, last: date, fits: Callable[[date], bool]
    ) -> set[str]:
        """The keys of the effects of these types whose day lies between `first` and `last`, and `fits`."""
        stored = self.exchange.effects.filter(
            type__in=types, day__range=(first, last), sequence__lte=self.base
        )
        prepared = [fact for each in types for fact in self._prepared_by_type[each] if fact.day]
        days = set(stored.values_list("day", flat=True).distinct())
        days |= {fact.day for fact in prepared if fact.day and first <= fact.day <= last}
        fitting = {day for day in days if day and fits(day)}
        keys = {fact.key for fact in prepared if fact.day in fitting}
        for batch in chunked(fitting):
            keys.update(stored.filter(day__in=batch).values_list("key", flat=True))
        self._day_watches.append(lambda kind, day: kind in types and first <= day <= last and fits(day))
        return keys

    def revision_of(self, types: Iterable[str]) -> int:
        """0 as long as no prepared record has touched these types. It changes whenever one does."""
        return sum(self._revisions[each] for each in types)

    def derived(self, factory: Callable[["JournalView"], T]) -> T:
        """What `factory` makes of this view, made once. An app keeps its caches there."""
        if factory not in self._derived:
            self._derived[factory] = factory(self)
        return self._derived[factory]

    def _with_retirements(self, facts: list[Fact]) -> list[Fact]:
        if not self._replaced:
            return facts
        return [
            fact._replace(retired_by=self._replaced[fact.sequence])
            if fact.sequence in self._replaced
            else fact
            for fact in facts
        ]

    # Laying prepared records on top

    def replacement_of(self, sequence: int) -> int | None:
        """The prepared record that replaces the stored record `sequence`."""
        return self._replaced.get(sequence)

    def begin_record(self, replaces: tuple[int, int] | None, retired: list[Fact]) -> None:
        """Count a further record. `replaces` is the primary key and the sequence of the record that it retires."""
        self._prepared_count += 1
        if replaces:
            self._replaced_ids.add(replaces[0])
            self._replaced[replaces[1]] = self.sequence
        self._revise(retired)

    def add_facts(self, facts: list[Fact]) -> None:
        for fact in facts:
            self._prepared_by_key[fact.key].append(fact)
            self._prepared_by_type[fact.type].append(fact)
        self._revise(facts)

    def drop_record(self, added: list[Fact], retired: list[Fact]) -> None:
        """Take the latest record off again, because it was refused."""
        for fact in added:
            self._prepared_by_key[fact.key].pop()
            self._prepared_by_type[fact.type].pop()
        self._replaced = {old: new for old, new in self._replaced.items() if new != self.sequence}
        self._prepared_count -= 1
        self._revise(added + retired)

    def _revise(self, facts: list[Fact]) -> None:
        for effect_type in {fact.type for fact in facts}:
            self._revisions[effect_type] += 1

    # Is the preparation still good?

    def depend_on_types(self, types: Iterable[str]) -> None:
        self._types_read.update(types)

    def depend_on(self, condition: Callable[[], bool]) -> None:
        """For what was read outside the journal. The commit asks `condition` under the lock."""
        self._conditions.append(condition)

    def conditions_hold(self) -> bool:
        return all(condition() for condition in self._conditions)

    def is_unaffected_up_to(self, head: int) -> bool:
        """Whether the records up to `head` leave untouched all that was read from this view."""
        after = max(self.base, self._checked_up_to)
        if head <= after:
            return head == after
        records = fetch(_RECORDS, [self.exchange.pk, after, head])
        if any(replaces in self._replaced_ids for _pk, replaces in records):
            return False
        for batch in chunked(pk for record in records for pk in record if pk):
            effects = fetch(
                f"SELECT type, key, day FROM journal_effect WHERE record_id IN ({marks(batch)})", batch
            )
            if any(self._has_read(*effect) for effect in effects):
                return False
        self._checked_up_to = head
        return True

    def _has_read(self, effect_type: str, key: str, day: date | None) -> bool:
        if key in self._stored_by_key or effect_type in self._types_read:
            return True
        return day is not None and any(watch(effect_type, day) for watch in self._day_watches)
