"""A notice, or a rulebook's consolidated text, as a PDF of its own: rendered and stored once."""

from datetime import date
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from journal.models import Exchange, Record
from journal.sections import notice_entry
from kursblatt.editions.document import publisher
from kursblatt.editions.models import Printout
from kursblatt.editions.render_edition import sealed_file
from rulebooks.text.changes import fingerprint
from rulebooks.versions import History


def _render(record: Record, text_hash: str, template: str, context: dict[str, Any]) -> Printout:
    if stored := Printout.objects.filter(record=record, text_hash=text_hash).first():
        return stored
    with translation.override("de"):
        html = render_to_string(
            template, {"record": record, "publisher": publisher(record.exchange), **context}
        )
    fields = sealed_file(html, record.exchange.name)
    printout, _is_new = Printout.objects.get_or_create(record=record, text_hash=text_hash, defaults=fields)
    return printout


def render_notice(record: Record) -> Printout:
    return _render(record, "", "editions/notice.html", {"notice": notice_entry(record)})


def render_notice_job(record_id: int) -> None:
    render_notice(Record.objects.get(pk=record_id))


def render_rulebook(exchange: Exchange, history: History, day: date) -> Printout:
    """The text in force on `day`, which must not lie before the first version."""
    version = history.in_force(day)[-1]
    provisions = history.text_on(day)
    record = exchange.records.get(sequence=version.sequence)
    return _render(
        record,
        fingerprint(provisions),
        "editions/rulebook.html",
        {"version": version, "provisions": provisions},
    )
