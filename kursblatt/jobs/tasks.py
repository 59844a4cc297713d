import contextlib
import fcntl
import logging
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from celery import shared_task
from django.utils import timezone

from journal.actions.approve import release_due
from journal.actions.run_batch import discard_abandoned_batches, finish_batch_job, silent_batches
from kursblatt.jobs import runner
from kursblatt.jobs.runner import register_job

logger = logging.getLogger(__name__)

register_job("finish-batch", "import", finish_batch_job)


def _take_over_batches() -> None:
    for batch in silent_batches():
        runner.queue_job(batch.exchange, "finish-batch", batch.pk)
    discard_abandoned_batches()


def _release_scheduled_drafts() -> None:
    release_due(timezone.now())


@shared_task
def sweep() -> None:
    """Release what is scheduled for now, take over interrupted batches, and wake a worker for each due lane."""
    for step in (_release_scheduled_drafts, _take_over_batches):
        # A step that fails stops no other: the supervisor's mail must go whatever becomes of a scheduled draft.
        try:
            step()
        except Exception:
            logger.exception("A part of the sweep failed")
    for lane in runner.due_lanes():
        work_off.apply_async([lane], expires=60)


@shared_task
def work_off(lane: str) -> None:
    """Run the lane's due jobs, unless another process of this worker is doing so."""
    has_more = False
    with _lane_lock(lane) as is_locked:
        if is_locked:
            has_more = runner.run_due_jobs(lane)
    if has_more:
        work_off.apply_async([lane], expires=60)


@contextlib.contextmanager
def _lane_lock(lane: str) -> Iterator[bool]:
    """Yields whether this process got its worker's lock for the lane. The system frees a killed process's lock."""
    worker_pid = os.getppid()
    path = Path(tempfile.gettempdir()) / f"kursblatt-{os.getuid()}-{worker_pid}-{lane}.lock"
    with os.fdopen(os.open(path, os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o600)) as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            yield False
            return
        try:
            yield True
        finally:
            path.unlink(missing_ok=True)
