from django.utils import timezone

from kursblatt.celery import app
from kursblatt.editions import close_edition
from kursblatt.jobs.tasks import sweep


@app.task
def close_due_editions() -> None:
    if close_edition.close_due_editions(timezone.now()):
        sweep.delay()
