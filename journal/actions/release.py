"""The one door into the journal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from operator import attrgetter
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from journal import chain, channel
from journal.actions.draft import hold_draft
from journal.actors import SCHEDULER, Actor
from journal.bulk import insert_rows
from journal.clock import day_of
from journal.errors import Caution, NotAllowed, Refusal, validate
from journal.models import Announcement, Effect, Exchange, Record, Right, Stage, Withdrawal
from journal.projections import PROJECTIONS, Change
from journal.registry import Kind, kind_of, lines_of, typed

SIGNATURE = ["stage", "approver", "authors", "is_released_alone"]


@dataclass(frozen=True)
class Released:
    record: Record
    cautions: list[Caution]


def release(
    drafts: Sequence[Announcement], actor: Actor, now: datetime | None = None, alone: bool = False
) -> list[Released]:
    """Release saved drafts of one exchange, in order, all or none.

    A person must be an approver and none of a draft's authors, unless surveillance acts `alone`.
    Leave out `now` to have the clock read once the journal is locked. Raises `Refusal`.
    """
    return _release_all(drafts, actor, now, partial(_sign, actor=actor, alone=alone))


def preview(drafts: Sequence[Announcement], actor: Actor, now: datetime | None = None) -> list[Released]:
    """What releasing would give: the very same steps, rolled back."""
    with transaction.atomic():
        outcome = _release_all(drafts, actor, now, lambda _entry: None)
        transaction.set_rollback(True)
    return outcome


def may_release_alone(entry: Announcement, actor: Actor) -> bool:
    is_plain = kind_of(entry).is_urgent and not entry.replaces_id and not entry.release_at
    return is_plain and actor.may(Right.HALT, entry.exchange_id)


def _sign(entry: Announcement, actor: Actor, alone: bool) -> None:
    if not alone:
        actor.require_second(entry)
        entry.approver = entry.approver if actor is SCHEDULER else actor.name
    elif may_release_alone(entry, actor):
        entry.is_released_alone, entry.authors = True, sorted({*entry.authors, actor.person} - {""})
    else:
        raise NotAllowed(_("Only surveillance may release alone, and only a new suspension or resumption."))


def announcement_day(exchange: Exchange, wanted: date | None, now: datetime) -> date:
    """The day an entry released at `now` is announced on. Refuses a day whose edition is closed."""
    # Editions lie above the journal, so the settings name the function that knows them.
    return import_string(settings.JOURNAL_ANNOUNCEMENT_DAY)(exchange, wanted, now)


@transaction.atomic
def _release_all(
    drafts: Sequence[Announcement], actor: Actor, now: datetime | None, sign: Callable[[Announcement], None]
) -> list[Released]:
    if not drafts:
        return []
    exchange = drafts[0].exchange
    exchange.lock()
    head = exchange.records.head()
    now = now or timezone.now()
    # `known_at` relies on release times that never run backwards, even if a host's clock does.
    released_at = max(now, head.released_at) if head else now
    outcome = []
    for draft in drafts:
        hold_draft(draft)
        entry = typed(draft)
        if entry.exchange_id != exchange.pk:
            raise Refusal(_("Announcements of different exchanges cannot be released together."))
        sign(entry)
        entry.exchange, entry.stage = exchange, Stage.RELEASED
        outcome.append(_release_one(entry, head, released_at))
        head = outcome[-1].record
        actor.log("release", exchange, str(head), entry)
    return outcome


def _release_one(entry: Announcement, head: Record | None, now: datetime) -> Released:
    kind = kind_of(entry)
    before = {field.attname: getattr(entry, field.attname) for field in entry._meta.concrete_fields}
    if entry.is_printed:
        announced_on = announcement_day(entry.exchange, entry.announced_on, now)
    else:
        announced_on = entry.announced_on or day_of(now, entry.exchange.zone)
    _check_replacement(entry, announced_on)
    kind.complete(entry, now)
    validate(entry)
    for model in kind.lines.values():
        for line in lines_of(entry, model):
            validate(line)
    kind.check(entry)
    entry.save(
        update_fields=[name for name, value in before.items() if getattr(entry, name) is not value]
        + SIGNATURE
    )

    record = _append(entry, _payload(kind, entry, head, announced_on, now), head)
    change = Change(
        record, Effect.of(record), retired=list(entry.replaces.effects.all()) if entry.replaces else []
    )
    columns = ("exchange_id", "record_id", "sequence", "thread", "type", "key", "day", "data")
    insert_rows(Effect, columns, map(attrgetter(*columns), change.added))
    cautions = [caution for projection in PROJECTIONS for caution in projection.apply(change)]
    _notify(record)
    return Released(record, [*cautions, *kind.cautions(entry, record)])


def _notify(record: Record) -> None:
    """PostgreSQL delivers it when, and only if, the transaction commits."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            text = channel.message(record.exchange.code, record.sequence)
            cursor.execute("SELECT pg_notify(%s, %s)", [channel.CHANNEL, text])


def check_replaceable(record: Record) -> None:
    if isinstance(typed(record.announcement), Withdrawal):
        raise Refusal(_("A withdrawal cannot be corrected or withdrawn. Enter the announcement again."))
    if successor := Record.objects.filter(replaces=record).first():
        raise Refusal(
            _("Announcement %(old)s has already been replaced by announcement %(new)s.")
            % {"old": record.sequence, "new": successor.sequence}
        )


def _check_replacement(entry: Announcement, announced_on: date) -> None:
    if (old := entry.replaces) is None:
        return
    check_replaceable(old)
    if old.exchange_id != entry.exchange_id or entry.kind not in (old.kind, "withdrawals"):
        raise Refusal(_("A correction must keep the exchange and the kind of the announcement."))
    if not entry.explanation:
        raise Refusal(_("Say why the announcement is corrected or withdrawn."))
    if announced_on < old.announced_on:
        raise Refusal(
            _("The announcement it replaces is of %(day)s; the announcement day cannot be earlier.")
            % {"day": old.announced_on}
        )


def _payload(
    kind: Kind[Any], entry: Announcement, head: Record | None, announced_on: date, now: datetime
) -> dict[str, Any]:
    sequence = head.sequence + 1 if head else 1
    old = entry.replaces
    return {
        "format": chain.PAYLOAD_FORMAT,
        "exchange": entry.exchange.code,
        "sequence": sequence,
        "kind": kind.slug,
        "action": "withdraw" if isinstance(entry, Withdrawal) else "correct" if old else "announce",
        "released_at": now,
        "announced_on": announced_on,
        "last_printed_on": entry.last_printed_on or kind.last_printed_on(entry, announced_on),
        "is_printed": entry.is_printed,
        "venues": entry.venue_codes,
        "replaces": old and old.sequence,
        "thread": old.thread if old else sequence,
        "explanation": entry.explanation,
        "summary": kind.summary(entry),
        "content": kind.content(entry),
        "notice": kind.notice(entry, announced_on),
        "effects": [vars(effect) for effect in kind.effects(entry)],
    }


def _append(entry: Announcement, payload: dict[str, Any], head: Record | None) -> Record:
    text = chain.canonical(payload, entry.exchange.zone)
    indexed = ("sequence", "kind", "released_at", "announced_on", "last_printed_on", "is_printed", "venues")
    number = payload["notice"]["number"] if payload["notice"] else ""
    if number and entry.exchange.records.filter(notice_number=number).exists():
        raise Refusal(
            _("The notice number %(number)s is taken. Check the pattern and the counters.")
            % {"number": number}
        )
    return Record.objects.create(
        exchange=entry.exchange,
        announcement=entry,
        replaces=entry.replaces,
        thread=payload["thread"],
        notice_number=number,
        payload=text,
        hash=chain.link(head.hash if head else chain.GENESIS, text),
        **{name: payload[name] for name in indexed},
    )
