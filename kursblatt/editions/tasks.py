from celery import shared_task
from django.utils import timezone

from kursblatt.editions import close_edition
from kursblatt.editions.printouts import render_notice_job
from kursblatt.editions.render_edition import render_annex_job, render_edition_job
from kursblatt.jobs.runner import register_job
from kursblatt.jobs.tasks import sweep

register_job("render-annex", "render", render_annex_job)
register_job("render-edition", "render", render_edition_job)
register_job("render-notice", "render", render_notice_job)


@shared_task
def close_due_editions() -> None:
    if close_edition.close_due_editions(timezone.now()):
        sweep.delay()
