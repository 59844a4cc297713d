"""Carry out more steps than one short commit holds, in slices that urgent releases pass between.

The caller has checked the steps whole. They are stored part by part, where they count for nothing, and then
accepted in one commit. From then on the batch must be finished: any process that finds it does so, and each
part is carried out once.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from journal.actions.commit import Committed, commit_steps
from journal.actions.draft import hold_drafts
from journal.actors import Actor
from journal.announcement_day import announcement_day
from journal.bulk import refresh_statistics
from journal.chunks import chunked
from journal.errors import EntryRefusal, Refusal
from journal.locks import exchange_lock, short_write
from journal.models import Announcement, Batch, BatchPart, Exchange, Stage
from journal.registry import kind_of
from journal.steps import Step, dump_steps, load_steps, slices
from journal.view import JournalView

logger = logging.getLogger(__name__)

#: An accepted batch that nobody has worked on for this long goes to a worker.
SILENT_FOR = timedelta(seconds=10)
#: One that was never accepted is deleted after this long.
ABANDONED_AFTER = timedelta(minutes=10)
#: After these numbers of parts, the tables that a long batch fills are analysed (PostgreSQL).
STATISTICS_AFTER = (8, 80, 800)
GROWING_TABLES = ("journal_record", "journal_effect", "instruments_instrument", "instruments_statusperiod")

#: Called with the number of parts that are done, and their total.
Progress = Callable[[int, int], None]
#: Runs in the commit that accepts the steps. An exception from it undoes that.
OnAccept = Callable[[], None]


@dataclass
class LeftOver:
    """An entry of an accepted batch that a release in between has made impossible. It is kept as a rejected draft."""

    draft: Announcement
    cause: str


@dataclass
class BatchRun:
    """One process's work on a batch. Several may work on the same one."""

    now: datetime | None = None
    progress: Progress = lambda _done, _total: None
    #: Called after each commit that this process makes.
    on_commit: Callable[[Committed], None] = lambda _committed: None
    left_over: list[LeftOver] = field(default_factory=list)

    def run(self, steps: Sequence[Step], actor: Actor, on_accept: OnAccept = lambda: None) -> None:
        """Carry out the steps, all or none. A few are one commit, and need no batch."""
        parts = list(slices(steps))
        if len(parts) == 1:
            self.on_commit(commit_steps(steps, actor, self.now, first=on_accept))
        elif parts:
            self.finish(accept_batch(parts, actor, self.now, on_accept))
        else:
            with short_write():
                on_accept()

    def finish(self, batch: Batch) -> None:
        with translation.override(batch.language):
            done = batch.part_count - batch.parts.count()
            while part := batch.parts.order_by("pk").first():
                self._carry_out(batch, part)
                done += 1
                self.progress(done, batch.part_count)
                if done in STATISTICS_AFTER:
                    refresh_statistics(GROWING_TABLES)

    def _carry_out(self, batch: Batch, part: BatchPart) -> None:
        def take_part() -> None:
            deleted, _by_model = BatchPart.objects.filter(pk=part.pk).delete()
            if not deleted:
                raise _DoneByAnother
            batch_row = Batch.objects.filter(pk=batch.pk)
            if batch.parts.exists():
                batch_row.update(touched_at=timezone.now())
            else:
                batch_row.delete()

        steps = load_steps(part.steps, batch.exchange)
        causes: dict[int, str] = {}
        while True:
            try:
                committed = commit_steps(steps, Actor(batch.actor), self.now, are_valid=True, first=take_part)
                break
            except _DoneByAnother:
                return
            except EntryRefusal as refusal:
                # If another process has released this part meanwhile, `take_part` notices before anything is written.
                causes[refusal.position] = str(refusal)
                steps[refusal.position] = _rejection(steps[refusal.position], str(refusal))
        for position, cause in causes.items():
            draft = committed.entries[position]
            logger.error("Draft %s was not released with its batch: %s", draft.pk, cause)
            self.left_over.append(LeftOver(draft, cause))
        self.on_commit(committed)


class _DoneByAnother(Exception):
    """Another process has carried out this part."""


def _rejection(step: Step, cause: str) -> Step:
    step.draft.approver = ""
    step.draft.is_released_alone = False
    step.draft.comment = _("Not released with the others: %(cause)s") % {"cause": cause}
    return Step(step.draft, Stage.REJECTED, (*step.actions, "reject"))


def accept_batch(
    parts: list[list[Step]],
    actor: Actor,
    now: datetime | None = None,
    on_accept: OnAccept = lambda: None,
    is_left_to_worker: bool = False,
) -> Batch:
    """Store the parts, then accept them in one commit. A crash or refusal before that commit has no effect."""
    steps = [step for part in parts for step in part]
    exchange = steps[0].draft.exchange
    with short_write():
        batch = Batch.objects.create(
            exchange=exchange,
            kind=kind_of(steps[0].draft).slug,
            actor=actor.name,
            language=translation.get_language() or settings.LANGUAGE_CODE,
            is_releasing=any(step.is_release for step in steps),
            part_count=len(parts),
        )
    batch_row = Batch.objects.filter(pk=batch.pk)
    saved = [step.draft for step in steps if step.draft.pk is not None]
    days = {step.draft.announced_on for step in steps if step.is_release and step.draft.is_printed}
    try:
        for group in chunked(parts, 4):
            rows = [BatchPart(batch=batch, steps=dump_steps(part)) for part in group]
            with short_write():
                BatchPart.objects.bulk_create(rows)
                batch_row.update(touched_at=timezone.now())
        with exchange_lock(exchange):
            if batch.parts.count() != batch.part_count:
                raise Refusal(_("The work stood still for too long and was given up. Nothing was stored."))
            # An edition may have closed since the check. None does from here on.
            for day in days - {None}:
                announcement_day(JournalView(exchange), day, now or timezone.now())
            hold_drafts(saved)
            for drafts in chunked(saved):
                Announcement.objects.filter(pk__in=[draft.pk for draft in drafts]).update(
                    stage=Stage.RELEASING
                )
            touched_at = timezone.now() - SILENT_FOR if is_left_to_worker else timezone.now()
            batch_row.update(is_accepted=True, touched_at=touched_at)
            on_accept()
    except (DatabaseError, InterfaceError):
        raise
    except Exception:
        _discard(batch)
        raise
    return batch


def _discard(batch: Batch) -> None:
    """Delete a batch that was not accepted, part by part. With a part missing, it can no longer be accepted."""
    unaccepted = Batch.objects.filter(pk=batch.pk, is_accepted=False)
    while keys := list(BatchPart.objects.filter(batch__in=unaccepted).values_list("pk", flat=True)[:4]):
        with exchange_lock(batch.exchange):
            BatchPart.objects.filter(pk__in=keys, batch__in=unaccepted).delete()
    with exchange_lock(batch.exchange):
        unaccepted.delete()


def discard_abandoned_batches() -> None:
    for batch in Batch.objects.filter(is_accepted=False, touched_at__lt=timezone.now() - ABANDONED_AFTER):
        _discard(batch)


def silent_batches() -> QuerySet[Batch]:
    """The accepted batches whose process seems to have died."""
    return Batch.objects.filter(is_accepted=True, touched_at__lt=timezone.now() - SILENT_FOR)


def finish_batches(exchange: Exchange, now: datetime | None = None, **only: str | bool) -> None:
    """Finish the exchange's accepted batches, or those with the fields `only`, whether or not another process is at it."""
    for batch in exchange.batches.filter(is_accepted=True, **only).order_by("pk"):
        BatchRun(now).finish(batch)


def finish_batch_job(batch_id: int) -> None:
    if batch := Batch.objects.filter(pk=batch_id, is_accepted=True).first():
        BatchRun().finish(batch)
