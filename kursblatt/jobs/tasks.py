import contextlib
import fcntl
import os
import tempfile
from pathlib import Path

from django.utils import timezone

from journal.actions.approve import release_due
from kursblatt.celery import app
from kursblatt.jobs import running


@app.task
def sweep() -> None:
    release_due(timezone.now())
    for lane in running.due_lanes():
        work_off.apply_async([lane], expires=60)


@app.task
def work_off(lane: str) -> None:
    """Returns at once if another process of this worker has the lane. The system frees a killed one's lock."""
    path = Path(tempfile.gettempdir()) / f"kursblatt-{os.getuid()}-{os.getppid()}-{lane}.lock"
    with (
        os.fdopen(os.open(path, os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o600)) as lock,
        contextlib.suppress(BlockingIOError),
    ):
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        try:
            running.work_off(lane)
        finally:
            path.unlink(missing_ok=True)
