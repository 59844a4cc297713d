"""The Celery app. Messages only wake workers: what is owed stands in the database, so none need survive."""

import os
from typing import Any

from celery import Celery
from django.conf import settings

from kursblatt import environment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kursblatt.settings")


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        return {"broker_url": settings.REDIS_URL}
    queue = environment.make_home() / "queue"
    queue.mkdir(exist_ok=True)
    folders = {
        "data_folder_in": str(queue),
        "data_folder_out": str(queue),
        "control_folder": str(queue / "control"),
    }
    return {"broker_url": "filesystem://", "broker_transport_options": {**folders, "polling_interval": 0.2}}


def _configuration() -> dict[str, Any]:
    every = settings.KURSBLATT_SWEEP_SECONDS
    tasks = ("kursblatt.editions.tasks.close_due_editions", "kursblatt.jobs.tasks.sweep")
    return {
        **_broker(),
        "broker_connection_max_retries": None,
        "broker_connection_retry_on_startup": True,
        "task_ignore_result": True,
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


app = Celery("kursblatt")
app.add_defaults(_configuration)
app.autodiscover_tasks()
