"""A search as a page, as an Atom feed and as CSV."""

import re
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import escape
from django.utils.http import urlencode

from instruments.status import status_by_venue
from journal.models import Exchange, Record
from kursblatt.common.csv_export import csv_response
from kursblatt.search.filters import RecordFilter
from kursblatt.search.queries import Query, all_records, find_instruments, find_records, read_query
from kursblatt.site.forms import cursor
from kursblatt.site.page import exchange_view, lasting_url, page

PER_PAGE, INSTRUMENTS_SHOWN = 25, 8
#: A feed reader that asks once a day must not miss an entry of a busy one.
IN_A_FEED = 500
LONGEST_QUERY = 8000

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass
class Search:
    text: str
    query: Query
    filters: RecordFilter
    #: The query string that states it.
    address: str

    @classmethod
    def of(cls, request: HttpRequest, exchange: Exchange) -> "Search":
        text = request.GET.get("q", "")[:LONGEST_QUERY].strip()
        filters = RecordFilter(request.GET, exchange.records.all(), exchange=exchange)
        stated = {name: value for name in ("q", *filters.filters) if (value := request.GET.get(name))}
        return cls(text, read_query(exchange, text), filters, urlencode(stated))

    @property
    def records(self) -> Any:
        """What no edition prints is found only when it is asked for."""
        if not self.filters.is_valid() or (self.text and self.query == Query()):
            return self.filters.qs.none()
        is_asked = (
            self.query.isins
            or self.filters.form.cleaned_data["kind"]
            or self.filters.form.cleaned_data["isin"]
        )
        return self.filters.qs if is_asked else self.filters.qs.filter(is_printed=True)

    def refusal(self) -> HttpResponse | None:
        """A machine would not notice that a part of its search was passed over."""
        causes = [f"{name}: {errors[0]}" for name, errors in self.filters.errors.items()] + self.query.faults
        return (
            HttpResponseBadRequest("\n".join(causes), content_type="text/plain; charset=utf-8")
            if causes
            else None
        )


@exchange_view
def search(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    asked, before = Search.of(request, exchange), cursor(request)
    records = find_records(exchange, asked.records, asked.query, PER_PAGE + 1, before)
    instruments = (
        []
        if before
        else find_instruments(exchange, asked.query, max(INSTRUMENTS_SHOWN, len(asked.query.isins)))
    )
    periods = status_by_venue(exchange, [each.isin for each in instruments], timezone.now())
    context = {
        "search": asked,
        "form": asked.filters.form,
        "instruments": [
            (each, [(exchange.venue(code), p) for code, p in periods[each.isin].items()])
            for each in instruments
        ],
        "records": records[:PER_PAGE],
        "before": records[PER_PAGE - 1].sequence if len(records) > PER_PAGE else None,
    }
    return page(
        request, exchange, "site/search.html", context, status=200 if asked.filters.is_valid() else 400
    )


def _url(request: HttpRequest, exchange: Exchange, record: Record) -> str:
    return lasting_url(request, reverse("site:announcement", args=[exchange.code, record.sequence]))


@exchange_view
def feed(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    asked, mark = Search.of(request, exchange), "Muster: " * exchange.is_sample
    if refusal := asked.refusal():
        return refusal
    route = f"{reverse('site:search', args=[exchange.code])}?{asked.address}"
    title = _NOT_XML.sub(" ", f"{mark}{exchange.name}: {asked.text[:100] or exchange.bulletin_title}")
    atom = Atom1Feed(
        title,
        lasting_url(request, route),
        "",
        "de",
        author_name=exchange.name,
        feed_url=lasting_url(request, request.get_full_path()),
    )
    for record in find_records(exchange, asked.records, asked.query, IN_A_FEED):
        prefix = "Berichtigung: " if record.data["action"] == "correct" else ""
        details = (
            record.summary,
            record.notice_number,
            record.data["content"].get("reason"),
            record.data["explanation"],
        )
        url = _url(request, exchange, record)
        atom.add_item(
            title=_NOT_XML.sub(" ", mark + prefix + record.summary),
            link=url,
            # Django marks a summary as HTML.
            description=escape(_NOT_XML.sub(" ", " · ".join(filter(None, details)))),
            unique_id=f"urn:sha256:{record.hash}",
            pubdate=record.released_at,
            updateddate=record.released_at,
            categories=[record.kind],
        )
    return HttpResponse(atom.writeString("utf-8"), content_type=atom.content_type)


@exchange_view
def table(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    asked = Search.of(request, exchange)
    head = (
        "sequence",
        "announced_on",
        "released_at",
        "kind",
        "action",
        "isin",
        "name",
        "venues",
        "notice_number",
        "summary",
        "reason",
        "replaced_by",
        "url",
    )
    rows = (
        (
            *(
                record.sequence,
                record.announced_on,
                record.data["released_at"],
                record.kind,
                record.data["action"],
            ),
            *(
                record.isin,
                record.data["content"].get("name"),
                record.venues,
                record.notice_number,
                record.summary,
            ),
            *(record.data["content"].get("reason"), record.successor and record.successor.sequence),
            _url(request, exchange, record),
        )
        for record in all_records(exchange, asked.records, asked.query)
    )
    return asked.refusal() or csv_response(f"{exchange.code}.csv", head, rows, ";")
