"""The Celery app. Messages only wake workers: what is owed stands in the database, so none need survive."""

import os
import warnings
from pathlib import Path
from typing import Any

from celery import Celery, bootsteps, signals
from django.conf import settings

from kursblatt.common import environment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kursblatt.settings")


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        return {"broker_url": settings.REDIS_URL}
    return {
        "broker_url": "folder://localhost",
        "broker_transport": "kursblatt.jobs.folder_queue:Transport",
        "broker_transport_options": {"folder": str(environment.make_home() / "queue")},
    }


def _configuration() -> dict[str, Any]:
    every = settings.KURSBLATT_SWEEP_SECONDS
    tasks = ("kursblatt.editions.tasks.close_due_editions", "kursblatt.jobs.tasks.sweep")
    return {
        **_broker(),
        "broker_connection_max_retries": None,
        "broker_connection_retry_on_startup": True,
        "task_ignore_result": True,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "worker_enable_remote_control": False,
        "worker_hijack_root_logger": False,
        "worker_prefetch_multiplier": 1,
        # A large edition's layout leaves memory that Python does not give back.
        "worker_max_memory_per_child": 400_000,
        # The schedule is fixed and every task may run twice, so beat needs no file of its own.
        "beat_scheduler": "celery.beat:Scheduler",
        "beat_schedule": {
            task: {"task": task, "schedule": every, "options": {"expires": 60}} for task in tasks
        },
    }


def _sign_of_life(**_signal: Any) -> None:
    """For a container's health check."""
    if path := environment.text("KURSBLATT_ALIVE_FILE"):
        Path(path).touch()


class SignsOfLife(bootsteps.StartStopStep):
    """A worker gives them for as long as it is connected to the broker."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    ticker: Any = None

    def start(self, consumer: Any) -> None:
        _sign_of_life()
        self.ticker = consumer.timer.call_repeatedly(10, _sign_of_life)

    def stop(self, consumer: Any) -> None:
        if self.ticker:
            self.ticker.cancel()


@signals.beat_init.connect
def _scheduler_started(**_signal: Any) -> None:
    signals.after_task_publish.connect(_sign_of_life)


@signals.worker_init.connect
def _worker_started(**_signal: Any) -> None:
    worker = os.getpid()

    def end_if_orphaned(**_signal: Any) -> None:
        """Celery ties a pool process to its worker, which is too late if that was killed as the process began."""
        if os.getppid() != worker:
            os._exit(1)

    signals.worker_process_init.connect(end_if_orphaned, weak=False)


# Its warning against running as root is about pickled messages. Ours are JSON, and only that is accepted.
warnings.filterwarnings("ignore", message="(?s).*superuser privileges")

app = Celery("kursblatt")
app.steps["consumer"].add(SignsOfLife)
app.add_defaults(_configuration)
app.autodiscover_tasks()
