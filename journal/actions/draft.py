"""Write and discard drafts."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from django.db import connection
from django.utils.translation import gettext as _

from journal.actors import Actor
from journal.chunks import chunked
from journal.errors import Outdated, Refusal
from journal.locks import short_write
from journal.models import Announcement, Line, Right, Stage
from journal.registry import Kind, kind_of
from journal.sql import fetch, marks
from journal.steps import SLICE_ENTRIES, mark_as_edited
from journal.validation import validate


def check_is_draft(stage: str | None) -> None:
    """Raise `Refusal` unless the entry can still be changed. None stands for one that was deleted."""
    if stage is None:
        raise Refusal(_("This draft has been deleted."))
    if stage == Stage.RELEASED:
        raise Refusal(_("This announcement is already released. Correct or withdraw it instead."))
    if stage == Stage.RELEASING:
        raise Refusal(
            _("This draft is approved and is being released with others. It can no longer be changed.")
        )


def lock_drafts(drafts: Sequence[Announcement]) -> dict[int, tuple[str, int]]:
    """Lock saved drafts until the transaction ends. Returns the stage and revision of those that still exist."""
    found: dict[int, tuple[str, int]] = {}
    suffix = "FOR NO KEY UPDATE" if connection.vendor == "postgresql" else ""
    for batch in chunked(sorted(draft.pk for draft in drafts)):
        query = f"SELECT id, stage, revision FROM journal_announcement WHERE id IN ({marks(batch)}) ORDER BY id {suffix}"
        found |= {pk: (stage, revision) for pk, stage, revision in fetch(query, batch)}
    return found


def hold_drafts(drafts: Sequence[Announcement]) -> None:
    """Lock saved drafts. Refuses unless each still has the stage and revision that it was read with."""
    stored = lock_drafts(drafts)
    for draft in drafts:
        stage, revision = stored.get(draft.pk, (None, 0))
        if (stage, revision) != (draft.original_values["stage"], draft.original_values["revision"]):
            check_is_draft(stage)
            raise Outdated(_("This has been changed since you opened it. Read it again."))


def hold_draft(entry: Announcement) -> int:
    """Lock a saved draft and return its revision. Refuses one that is a draft no longer."""
    stage, revision = lock_drafts([entry]).get(entry.pk, (None, 0))
    check_is_draft(stage)
    return revision


def rights_to_draft(kind: Kind[Announcement]) -> tuple[Right, ...]:
    """Any one of them will do."""
    return (Right.DRAFT, Right.HALT) if kind.is_urgent else (Right.DRAFT,)


def require_drafting(entry: Announcement, actor: Actor) -> None:
    if not any(actor.may(right, entry.exchange_id) for right in rights_to_draft(kind_of(entry))):
        actor.require(Right.DRAFT, entry.exchange_id)


def save_draft(entry: Announcement, actor: Actor, lines: Iterable[Line] = ()) -> Announcement:
    """Validate and store a new or changed draft, and add `lines` to it. Any approval it had is void.

    Raises `Outdated` if someone else has saved it since `entry` was read.
    """
    require_drafting(entry, actor)
    if entry.pk is None:
        lines = [*entry.unsaved_lines, *lines]
        entry.kind = kind_of(entry).slug
    lines = list(lines)
    # Before the transaction: a long text takes its time, and on SQLite every halt would wait for it.
    for row in (entry, *lines):
        validate(row)
    with short_write():
        store_valid_draft(entry, actor)
        for _model, alike in groupby(lines, key=type):
            batch = list(alike)
            for line in batch:
                line.announcement = entry
            type(batch[0])._default_manager.bulk_create(batch)
    return entry


def store_valid_draft(entry: Announcement, actor: Actor) -> None:
    """The writing half of `save_draft`, for a form that has validated the entry. Call it in a transaction."""
    require_drafting(entry, actor)
    if entry.pk is not None and hold_draft(entry) != entry.revision:
        raise Outdated(_("Someone else has changed this draft since you opened it. Nothing was saved."))
    action = mark_as_edited(entry, actor)
    entry.save()
    entry.original_values = {
        field.attname: getattr(entry, field.attname) for field in entry._meta.concrete_fields
    }
    actor.log(action, entry.exchange, f"{entry}, revision {entry.revision}", entry)


def discard_drafts(drafts: Sequence[Announcement], actor: Actor) -> None:
    """Many go in slices, so that no halt waits for them."""
    for draft in drafts:
        require_drafting(draft, actor)
    for batch in chunked(drafts, SLICE_ENTRIES):
        with short_write():
            stored = lock_drafts(batch)
            for draft in batch:
                stage, _revision = stored.get(draft.pk, (None, 0))
                check_is_draft(stage)
            actor.log_all(batch[0].exchange, [("discard", str(draft), draft.pk) for draft in batch])
            Announcement.objects.filter(pk__in=stored).delete()


def discard_draft(entry: Announcement, actor: Actor) -> None:
    discard_drafts([entry], actor)
