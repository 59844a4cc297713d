"""Suspensions, liftings and removals in the EU's form."""

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from instruments.eu_form import reportable, rows_of
from journal.models import Exchange
from kursblatt.search.queries import Query, find_records
from kursblatt.site.forms import cursor
from kursblatt.site.page import exchange_view, page

PER_PAGE = 50


@exchange_view
def suspensions(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    records = find_records(exchange, reportable(exchange), Query(), PER_PAGE + 1, cursor(request))
    context = {
        "rows": list(rows_of(exchange, records[:PER_PAGE], timezone.now())),
        "before": records[PER_PAGE - 1].sequence if len(records) > PER_PAGE else None,
    }
    return page(request, exchange, "site/suspensions.html", context, "suspensions")
