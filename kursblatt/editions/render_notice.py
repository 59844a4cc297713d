"""Render a released notice as a PDF of its own and store it, once."""

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation

from journal import chain
from journal.models import Record
from journal.sections import notice_entry
from kursblatt.editions.document import publisher
from kursblatt.editions.models import NoticeFile
from kursblatt.editions.pdf import to_pdf
from kursblatt.jobs.running import settle


def render_notice(record: Record) -> NoticeFile:
    if stored := NoticeFile.objects.filter(record=record).first():
        return stored
    context = {"record": record, "notice": notice_entry(record), "publisher": publisher(record.exchange)}
    with translation.override("de"):
        pdf = to_pdf(render_to_string("editions/notice.html", context))
    with transaction.atomic():
        file = {"pdf": pdf, "pdf_hash": chain.digest(pdf), "rendered_at": timezone.now()}
        settle("render-notice", record.pk)
        return NoticeFile.objects.get_or_create(record=record, defaults=file)[0]


def render_notice_job(record_id: int) -> None:
    render_notice(Record.objects.get(pk=record_id))
