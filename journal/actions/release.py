"""Who may release what. `prepare` and `commit` do the work."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from journal.actions.commit import Released, commit_steps
from journal.actions.draft import check_is_draft, require_drafting
from journal.actions.prepare import Preparation
from journal.actors import SCHEDULER, Actor
from journal.errors import NotAllowed, Refusal
from journal.models import Announcement, Right, Stage
from journal.phrases import in_message
from journal.registry import kind_of, read_afresh
from journal.steps import Step, mark_as_edited


def release(
    drafts: Sequence[Announcement], actor: Actor, now: datetime | None = None, alone: bool = False
) -> list[Released]:
    """Release drafts of one exchange, in order, all or none, in one commit. Raises `Refusal`.

    A saved draft is released as it is stored. A person must be an approver and none of its authors, unless
    surveillance acts `alone`. For more than a few dozen drafts, use `journal.actions.run_batch`.
    """
    if not drafts:
        return []
    steps = [release_step(draft, actor, now, alone) for draft in read_afresh(drafts)]
    return commit_steps(steps, actor, now).released


def preview(drafts: Sequence[Announcement], actor: Actor, now: datetime | None = None) -> list[Released]:
    """What releasing would give. The records are not saved, and their numbers are provisional."""
    if not drafts:
        return []
    actor.require(Right.VIEW, drafts[0].exchange_id)
    changes = Preparation(drafts[0].exchange, now).add_all(read_afresh(drafts))
    return [Released(change.record, change.cautions) for change in changes]


def may_release_alone(entry: Announcement, actor: Actor) -> bool:
    is_plain = kind_of(entry).is_urgent and not entry.replaces_id and not entry.release_at
    return is_plain and actor.may(Right.HALT, entry.exchange_id)


def check_not_rejected(draft: Announcement) -> None:
    if draft.stage == Stage.REJECTED:
        raise Refusal(
            _("Draft %(number)s was rejected. It must be submitted again before it can be released.")
            % {"number": draft.pk}
        )


def check_releasable(draft: Announcement, now: datetime | None) -> None:
    check_is_draft(draft.stage)
    check_not_rejected(draft)
    if draft.release_at and draft.release_at > (now or timezone.now()):
        raise Refusal(
            _("Draft %(number)s must not be released before %(at)s.")
            % {"number": draft.pk, "at": in_message(draft.release_at, draft.exchange)}
        )


def release_step(draft: Announcement, actor: Actor, now: datetime | None = None, alone: bool = False) -> Step:
    """Sign a draft for its release. Refuses an actor without the right, and a rejected or embargoed draft."""
    actions: tuple[str, ...] = ()
    if draft.pk is None:
        require_drafting(draft, actor)
        actions = (mark_as_edited(draft, actor),)
    if not alone:
        actor.require_second(draft)
        if actor is not SCHEDULER:
            draft.approver = actor.name
    elif may_release_alone(draft, actor):
        draft.is_released_alone = True
        draft.authors = sorted({*draft.authors, actor.person} - {""})
    else:
        raise NotAllowed(
            _(
                "Only surveillance may release alone, and only a new suspension, resumption, closure or reopening."
            )
        )
    check_releasable(draft, now)
    return Step(draft, Stage.RELEASED, actions)


def edit_and_release_step(entry: Announcement, actor: Actor, now: datetime | None = None) -> Step:
    """For the operator: store a new or changed entry and release it in one commit."""
    if entry.pk is None:
        return release_step(entry, actor, now)
    check_releasable(entry, now)
    action = mark_as_edited(entry, actor)
    return Step(release_step(entry, actor, now).draft, Stage.RELEASED, (action,))


def draft_step(entry: Announcement, actor: Actor, submit: bool = False) -> Step:
    """Store a new or changed entry as a draft, and perhaps put it up for approval."""
    require_drafting(entry, actor)
    check_is_draft(entry.stage)
    action = mark_as_edited(entry, actor)
    if submit:
        return Step(entry, Stage.SUBMITTED, (action, "submit"))
    return Step(entry, Stage.DRAFT, (action,))
