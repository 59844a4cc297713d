"""Four eyes: submit, approve, reject and countersign; and release what was approved for a set time."""

import logging
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from journal import chain
from journal.actions.draft import hold_draft, require_drafting, save_draft
from journal.actions.release import Released, preview, release
from journal.actors import SCHEDULER, Actor
from journal.errors import Outdated, Refusal, Unconfirmed
from journal.models import Announcement, Countersignature, Record, Right, Stage
from journal.models.announcement import UNRELEASED
from journal.registry import kind_of, typed

logger = logging.getLogger(__name__)


def wording(draft: Announcement) -> str:
    """A digest of one revision and of all it would publish, which master data has a part in."""
    entry, kind = typed(draft), kind_of(draft)
    try:
        # A fixed moment, so that what is left to the moment of release does not count as a change.
        kind.complete(entry, entry.release_at or entry.created_at)
        said: Any = kind.wording(entry)
    except Refusal:
        said = None
    return chain.digest(repr([entry.pk, entry.revision, said]))


def fingerprint(drafts: Sequence[Announcement]) -> str:
    """What a page that shows these drafts hands back, to say which version was seen."""
    return chain.digest("".join(map(wording, drafts)))


def hold_as_seen(drafts: Sequence[Announcement], seen: str) -> list[Announcement]:
    """Lock the drafts and read them afresh. Raises `Outdated` unless they still have the fingerprint `seen`."""
    drafts[0].exchange.lock()
    for draft in drafts:
        hold_draft(draft)
    if fingerprint(drafts) != seen:
        raise Outdated(_("This has been changed since you opened it. Read it again."))
    return [typed(draft) for draft in drafts]


def require_confirmed(outcome: Sequence[Released], is_confirmed: bool) -> None:
    if not is_confirmed and (cautions := [caution for each in outcome for caution in each.cautions]):
        raise Unconfirmed(cautions)


def _move(draft: Announcement, stage: Stage, **fields: str) -> None:
    blank = {"approver": "", "approved_wording": "", "comment": ""}
    Announcement.objects.filter(pk=draft.pk).update(stage=stage, **blank | fields)


@transaction.atomic
def submit(drafts: Sequence[Announcement], actor: Actor) -> None:
    """Put drafts on the approvers' list. One that is approved already stays so."""
    for draft in drafts:
        require_drafting(draft, actor)
        hold_draft(draft)
        if Announcement.objects.filter(pk=draft.pk, stage__in=(Stage.DRAFT, Stage.REJECTED)).exists():
            _move(draft, Stage.SUBMITTED)
            actor.log("submit", draft.exchange, "", draft)


@transaction.atomic
def join_authors(entries: QuerySet[Any], actor: Actor) -> None:
    """Whoever edits master data that drafts would publish has worked on them, and any approval is void."""
    for draft in entries.filter(UNRELEASED).select_for_update(no_key=True):
        was_submitted = draft.stage in (Stage.SUBMITTED, Stage.SCHEDULED)
        save_draft(draft, actor)
        if was_submitted:
            submit([draft], actor)


@transaction.atomic
def approve(
    drafts: Sequence[Announcement],
    seen: str,
    actor: Actor,
    now: datetime | None = None,
    is_confirmed: bool = True,
) -> list[Released]:
    """Release the drafts, all or none, as they were `seen`. Those with a time still to come wait for it.

    Unless warnings are confirmed, they raise `Unconfirmed`.
    """
    for draft in drafts:
        actor.require_second(draft)
    entries, moment = hold_as_seen(drafts, seen), now or timezone.now()
    waiting = [entry for entry in entries if entry.release_at and entry.release_at > moment]
    for entry in entries:
        actor.require_second(entry)
        actor.log("approve", entry.exchange, f"{entry}, revision {entry.revision}", entry)
    released = release([entry for entry in entries if entry not in waiting], actor, now)
    foreseen = [each for entry in waiting for each in preview([entry], actor, entry.release_at)]
    require_confirmed([*released, *foreseen], is_confirmed)
    for entry in waiting:
        _move(entry, Stage.SCHEDULED, approver=actor.name, approved_wording=wording(entry))
    return released


@transaction.atomic
def release_alone(
    drafts: Sequence[Announcement], seen: str, actor: Actor, is_confirmed: bool
) -> list[Released]:
    """For surveillance; an approver countersigns afterwards."""
    released = release(hold_as_seen(drafts, seen), actor, alone=True)
    require_confirmed(released, is_confirmed)
    return released


@transaction.atomic
def reject(drafts: Sequence[Announcement], comment: str, actor: Actor) -> None:
    """Send drafts back, also those that wait for their time."""
    for draft in drafts:
        actor.require(Right.APPROVE, draft.exchange_id)
        if not comment.strip():
            raise Refusal(_("Say why you reject it."))
        hold_draft(draft)
        _move(draft, Stage.REJECTED, comment=f"{actor.name}: {comment.strip()}")
        actor.log("reject", draft.exchange, comment.strip(), draft)


@transaction.atomic
def countersign(record: Record, actor: Actor) -> None:
    actor.require_second(record.announcement)
    if not record.announcement.is_released_alone:
        raise Refusal(_("This announcement needs no countersignature."))
    signature = {"signed_by": actor.name, "signed_at": timezone.now()}
    if Countersignature.objects.get_or_create(record=record, defaults=signature)[1]:
        actor.log("countersign", record.exchange, str(record), record.announcement)


def release_due(now: datetime) -> list[Released]:
    """Release what is approved and whose time has come. What can no longer be released goes back to its authors."""
    due = Announcement.objects.unreleased().filter(stage=Stage.SCHEDULED, release_at__lte=now)
    outcome = []
    for found in due.order_by("release_at", "pk"):
        with transaction.atomic():
            found.exchange.lock()
            if (draft := due.select_for_update(no_key=True).filter(pk=found.pk).first()) is None:
                continue
            try:
                if wording(draft) != draft.approved_wording:
                    raise Refusal(_("What it would publish has changed since it was approved."))
                outcome += release([draft], SCHEDULER)
            except Refusal as refusal:
                logger.error("Draft %s was not released at its set time: %s", draft.pk, refusal)
                reject([draft], _("Not released at its set time: %(cause)s") % {"cause": refusal}, SCHEDULER)
    return outcome
