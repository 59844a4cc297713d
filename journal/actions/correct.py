"""Start a correction or a withdrawal. Each is a draft that takes the usual way through `release`."""

from typing import Any

from django.db import models

from journal.actions.draft import save_draft
from journal.actions.release import check_replaceable
from journal.actors import Actor
from journal.models import Announcement, Record, Withdrawal
from journal.registry import kind_of, lines_of, own_fields, typed


def _copied(row: models.Model) -> dict[str, Any]:
    return {field.attname: getattr(row, field.attname) for field in own_fields(type(row))}


def draft_copy(source: Announcement, actor: Actor, **changes: Any) -> Announcement:
    """A new draft with the content and lines of `source`, apart from `changes`."""
    original, kind = typed(source), kind_of(source)
    copy = kind.model(exchange=original.exchange, venues=original.venues, **_copied(original))
    for name, value in changes.items():
        kind.model._meta.get_field(name)
        setattr(copy, name, value)
    lines = [model(**_copied(line)) for model in kind.lines.values() for line in lines_of(original, model)]
    return save_draft(copy, actor, lines)


def draft_correction(record: Record, actor: Actor, explanation: str = "", **changes: Any) -> Announcement:
    check_replaceable(record)
    kept = {"last_printed_on": record.announcement.last_printed_on}
    return draft_copy(record.announcement, actor, replaces=record, explanation=explanation, **kept | changes)


def draft_withdrawal(record: Record, actor: Actor, explanation: str = "") -> Announcement:
    check_replaceable(record)
    withdrawal = Withdrawal(
        exchange=record.exchange, venues=record.venues, replaces=record, explanation=explanation
    )
    return save_draft(withdrawal, actor)
