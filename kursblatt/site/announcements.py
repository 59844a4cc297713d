"""One released announcement."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.text import slugify

from calendar_app.loader import load_calendar
from journal.models import Exchange
from journal.registry import KINDS
from journal.sections import notice_entry
from kursblatt.common.closures import closures_of
from kursblatt.editions.document import publisher
from kursblatt.editions.printouts import render_notice
from kursblatt.editions.schedule import first_edition_of
from kursblatt.site.editions import file_response
from kursblatt.site.page import exchange_view, page


@exchange_view
def announcement(request: HttpRequest, exchange: Exchange, sequence: int) -> HttpResponseBase:
    record = get_object_or_404(exchange.records.select_related("replaces", "replaced_by"), sequence=sequence)
    is_known = record.isin and exchange.instruments.filter(isin=record.isin).exists()
    closures = closures_of(record, load_calendar(exchange)) if record.kind == "closures" else []
    context = {
        "isin": record.isin if is_known else None,
        "record": record,
        "kind_name": KINDS[record.kind].model._meta.verbose_name,
        "notice": record.data["notice"] and notice_entry(record),
        "reopenings": [row for row in closures if row.reopened_by],
        "publisher": publisher(exchange),
        "printed_in": first_edition_of(record),
    }
    return page(request, exchange, "site/announcement.html", context)


@exchange_view
def notice_pdf(request: HttpRequest, exchange: Exchange, sequence: int) -> HttpResponseBase:
    record = get_object_or_404(exchange.records.exclude(notice_number=""), sequence=sequence)
    name = slugify(f"bekanntmachung {exchange.code} {record.notice_number}")
    return file_response(bytes(render_notice(record).pdf), f"{name}.pdf")
