import contextlib
import fcntl
import logging
import os
import tempfile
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


@shared_task
def sweep() -> None:
    """A part that fails stops no other: the supervisor's mail must go whatever becomes of a scheduled draft."""
    for part in (lambda: release_due(timezone.now()), _take_over_batches):
        try:
            part()
        except Exception:
            logger.exception("A part of the sweep failed")
    for lane in runner.due_lanes():
        work_off.apply_async([lane], expires=60)


@shared_task
def work_off(lane: str) -> None:
    """Returns at once if another process of this worker has the lane. The system frees a killed one's lock."""
    path = Path(tempfile.gettempdir()) / f"kursblatt-{os.getuid()}-{os.getppid()}-{lane}.lock"
    with (
        os.fdopen(os.open(path, os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o600)) as lock,
        contextlib.suppress(BlockingIOError),
    ):
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        try:
            runner.work_off(lane)
        finally:
            path.unlink(missing_ok=True)
