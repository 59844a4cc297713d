"""One released announcement."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from journal.models import Exchange
from journal.registry import KINDS
from journal.sections import notice_entry
from kursblatt.editions.document import publisher
from kursblatt.editions.schedule import first_edition_of
from kursblatt.site.page import exchange_view, page


@exchange_view
def announcement(request: HttpRequest, exchange: Exchange, sequence: int) -> HttpResponseBase:
    record = get_object_or_404(exchange.records.select_related("replaces", "replaced_by"), sequence=sequence)
    context = {
        "record": record,
        "kind_name": KINDS[record.kind].model._meta.verbose_name,
        "notice": record.data["notice"] and notice_entry(record),
        "publisher": publisher(exchange),
        "printed_in": first_edition_of(record),
    }
    return page(request, exchange, "site/announcement.html", context)
