"""Write and discard drafts."""

from collections.abc import Iterable
from itertools import groupby

from django.db import transaction
from django.utils.translation import gettext as _

from journal.actors import Actor
from journal.errors import Outdated, Refusal, validate
from journal.models import Announcement, Line, Right, Stage
from journal.registry import Kind, kind_of


def hold_draft(entry: Announcement) -> int:
    """Lock a saved draft until the transaction ends, and return its revision. Refuses one that is a draft no longer."""
    stored = (
        Announcement.objects.select_for_update(no_key=True)
        .filter(pk=entry.pk)
        .values_list("stage", "revision")
    )
    if not stored:
        raise Refusal(_("This draft has been deleted."))
    if stored[0][0] == Stage.RELEASED:
        raise Refusal(_("This announcement is already released. Correct or withdraw it instead."))
    return stored[0][1]


def rights_to_draft(kind: Kind[Announcement]) -> tuple[Right, ...]:
    """Any one of them will do."""
    return (Right.DRAFT, Right.HALT) if kind.is_urgent else (Right.DRAFT,)


def require_drafting(entry: Announcement, actor: Actor) -> None:
    if not any(actor.may(right, entry.exchange_id) for right in rights_to_draft(kind_of(entry))):
        actor.require(Right.DRAFT, entry.exchange_id)


@transaction.atomic
def save_draft(entry: Announcement, actor: Actor, lines: Iterable[Line] = ()) -> Announcement:
    """Validate and store a new or changed draft, and add `lines` to it. Any approval it had is void.

    Raises `Outdated` if someone else has saved it since `entry` was read.
    """
    is_new = entry.pk is None
    require_drafting(entry, actor)
    if is_new:
        entry.kind, entry.created_by = kind_of(entry).slug, actor.name
    elif hold_draft(entry) != entry.revision:
        raise Outdated(_("Someone else has changed this draft since you opened it. Nothing was saved."))
    validate(entry)
    entry.revision += 1
    entry.stage, entry.approver, entry.approved_wording = Stage.DRAFT, "", ""
    entry.authors = sorted({*entry.authors, actor.person} - {""})
    entry.save()
    for _model, alike in groupby(lines, key=type):
        batch = list(alike)
        for line in batch:
            line.announcement = entry
            validate(line)
        type(batch[0])._default_manager.bulk_create(batch)
    actor.log("draft" if is_new else "edit", entry.exchange, f"{entry}, revision {entry.revision}", entry)
    return entry


@transaction.atomic
def discard_draft(entry: Announcement, actor: Actor) -> None:
    require_drafting(entry, actor)
    hold_draft(entry)
    actor.log("discard", entry.exchange, str(entry), entry)
    entry.delete()
