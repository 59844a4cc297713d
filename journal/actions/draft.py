"""Write and discard drafts."""

from collections.abc import Iterable
from itertools import groupby

from django.db import transaction
from django.utils.translation import gettext as _

from journal.actors import Actor
from journal.errors import Refusal, validate
from journal.models import Announcement, Line, Record
from journal.registry import kind_of


def hold_draft(entry: Announcement) -> None:
    """Lock a saved draft until the transaction ends, and refuse if it is a draft no longer."""
    if not Announcement.objects.select_for_update(no_key=True).filter(pk=entry.pk).values_list("pk"):
        raise Refusal(_("This draft has been deleted."))
    if Record.objects.filter(announcement_id=entry.pk).exists():
        raise Refusal(_("This announcement is already released. Correct or withdraw it instead."))


def _permission(verb: str, entry: Announcement) -> str:
    options = kind_of(entry).model._meta
    return f"{options.app_label}.{verb}_{options.model_name}"


@transaction.atomic
def save_draft(entry: Announcement, actor: Actor, lines: Iterable[Line] = ()) -> Announcement:
    """Validate and store a new or changed draft, and add `lines` to it."""
    is_new = entry.pk is None
    actor.require(_permission("add" if is_new else "change", entry))
    if is_new:
        entry.kind, entry.created_by = kind_of(entry).slug, actor.name
    else:
        hold_draft(entry)
    validate(entry)
    entry.save()
    for _model, alike in groupby(lines, key=type):
        batch = list(alike)
        for line in batch:
            line.announcement = entry
            validate(line)
        type(batch[0])._default_manager.bulk_create(batch)
    actor.log("draft" if is_new else "edit", entry.exchange, str(entry), entry)
    return entry


@transaction.atomic
def discard_draft(entry: Announcement, actor: Actor) -> None:
    actor.require(_permission("delete", entry))
    hold_draft(entry)
    actor.log("discard", entry.exchange, str(entry), entry)
    entry.delete()
