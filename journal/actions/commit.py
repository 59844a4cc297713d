"""The second step of a release: take the lock, check that nothing read has changed, number, chain and write."""

import copy
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from journal import chain, channel
from journal.actions.draft import hold_drafts
from journal.actions.prepare import NoticeNumbers, Preparation, set_notice_number
from journal.actors import Actor
from journal.bulk import insert_instances, insert_rows, update_instances
from journal.clock import to_iso
from journal.errors import Caution, EntryRefusal, Unconfirmed
from journal.locks import exchange_lock
from journal.models import Announcement, Effect, Record
from journal.projections import PROJECTIONS, Change
from journal.steps import Step
from journal.view import Head, read_head

#: After so many preparations that other releases have made void, the next is made under the lock.
ATTEMPTS_WITHOUT_LOCK = 5
LONG_PREPARATION_SECONDS = 0.05


@dataclass(frozen=True)
class Released:
    record: Record
    cautions: list[Caution]


@dataclass(frozen=True)
class Committed:
    #: The entries as they were stored, one for each step.
    entries: list[Announcement]
    #: One for each step that released.
    released: list[Released]


def require_confirmed(cautions: Sequence[Caution], is_confirmed: bool) -> None:
    if cautions and not is_confirmed:
        raise Unconfirmed(_("Read the warnings and confirm them."), list(cautions))


def commit_steps(
    steps: Sequence[Step],
    actor: Actor,
    now: datetime | None = None,
    *,
    is_confirmed: bool = True,
    are_valid: bool = False,
    first: Callable[[], None] = lambda: None,
    last: Callable[[Committed], None] = lambda _committed: None,
) -> Committed:
    """Carry out steps of one exchange in one transaction, all or none. Raises `Refusal`.

    Unless `is_confirmed`, a release with warnings raises `Unconfirmed`. `first` and `last` run in that
    transaction, before and after the writing; an exception from either undoes it.
    """
    exchange = steps[0].draft.exchange

    def prepare() -> tuple[Preparation, list[Change]]:
        preparation = Preparation(exchange, now)
        positions = [position for position, step in enumerate(steps) if step.is_release]
        try:
            changes = preparation.add_all([steps[position].draft for position in positions], are_valid)
        except EntryRefusal as refusal:
            refusal.position = positions[refusal.position]
            raise
        require_confirmed([caution for change in changes for caution in change.cautions], is_confirmed)
        for projection in PROJECTIONS:
            projection.stage(changes)
        return preparation, changes

    def write(changes: list[Change], head: Head) -> Committed:
        first()
        committed = _write(steps, changes, head, actor, now)
        last(committed)
        return committed

    for _attempt in range(ATTEMPTS_WITHOUT_LOCK):
        began = time.monotonic()
        preparation, changes = prepare()
        journal = preparation.journal
        # Many releases may have come during a long preparation. Check them now, so that the lock is held briefly.
        took_long = time.monotonic() - began > LONG_PREPARATION_SECONDS
        if took_long and not journal.is_unaffected_up_to(read_head(exchange).sequence):
            continue
        with exchange_lock(exchange):
            head = read_head(exchange)
            if journal.is_unaffected_up_to(head.sequence) and journal.conditions_hold():
                return write(changes, head)
    with exchange_lock(exchange):
        _preparation, changes = prepare()
        return write(changes, read_head(exchange))


def _write(
    steps: Sequence[Step], changes: list[Change], head: Head, actor: Actor, now: datetime | None
) -> Committed:
    hold_drafts([step.draft for step in steps if step.draft.pk is not None])
    completed = iter(changes)
    entries = [next(completed).entry if step.is_release else copy.copy(step.draft) for step in steps]
    for step, entry in zip(steps, entries, strict=True):
        entry.stage = step.stage
    _store_entries(entries)
    if changes:
        _append(changes, head, now or timezone.now())

    records = iter(change.record for change in changes)
    events: list[tuple[str, str, int | None]] = []
    for step, entry in zip(steps, entries, strict=True):
        events += [(action, f"{entry}, revision {entry.revision}", entry.pk) for action in step.actions]
        if step.is_release:
            events.append(("release", str(next(records)), entry.pk))
    actor.log_all(entries[0].exchange, events)
    return Committed(entries, [Released(change.record, change.cautions) for change in changes])


def _store_entries(entries: list[Announcement]) -> None:
    """Insert the new ones, and write what has changed in the others, with one statement for many."""
    updates: dict[tuple[Any, ...], list[Announcement]] = defaultdict(list)
    for entry in entries:
        if entry.pk is not None:
            changed = entry.changed_fields()
            for model in {field.model for field in changed}:
                updates[tuple(field for field in changed if field.model is model)].append(entry)
    for fields, group in updates.items():
        update_instances(fields, group)

    new = [entry for entry in entries if entry.pk is None]
    insert_instances(Announcement, new)
    rows: dict[Any, list[Any]] = defaultdict(list)
    for entry in new:
        entry.pk = entry.id
        rows[type(entry)].append(entry)
        for line in map(copy.copy, entry.unsaved_lines):
            line.announcement_id = entry.pk
            rows[type(line)].append(line)
    for model, group in rows.items():
        insert_instances(model, group)


def _append(changes: list[Change], head: Head, now: datetime) -> None:
    """Give the prepared records their final numbers and hashes, and store them with all that is derived."""
    exchange = changes[0].exchange
    base = changes[0].journal.base

    def renumber(sequence: int) -> int:
        return sequence if sequence <= base else sequence + head.sequence - base

    # `known_at` relies on release times that never run backwards, even if a host's clock does.
    released_at = max(now, head.released_at)
    numbers = NoticeNumbers(exchange)
    previous_hash = head.hash
    records = [change.record for change in changes]
    for change, record in zip(changes, records, strict=True):
        record.announcement = change.entry
        record.sequence = record.data["sequence"] = renumber(record.sequence)
        record.thread = record.data["thread"] = renumber(record.thread)
        record.released_at = released_at
        record.data["released_at"] = to_iso(released_at, exchange.zone)
        set_notice_number(record, numbers.take(change.entry, record.announced_on))
        record.payload = chain.canonical(record.data)
        record.hash = previous_hash = chain.link(previous_hash, record.payload)
    numbers.save()
    insert_instances(Record, records)
    insert_rows(
        Effect,
        ("exchange", "record", "sequence", "thread", "type", "key", "day", "data"),
        (
            (exchange.pk, record.pk, record.sequence, record.thread, fact.type, fact.key, fact.day, fact.data)
            for change, record in zip(changes, records, strict=True)
            for fact in change.added
        ),
    )
    for projection in PROJECTIONS:
        projection.write(changes, renumber)
    _notify(records)


def _notify(records: list[Record]) -> None:
    """PostgreSQL delivers these when, and only if, the transaction commits."""
    if connection.vendor == "postgresql":
        messages = [channel.message(record.exchange.code, record.sequence) for record in records]
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT pg_notify(%s, message) FROM unnest(%s::text[]) AS message",
                [channel.CHANNEL, messages],
            )
