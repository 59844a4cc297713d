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

PER_PAGE = 25
INSTRUMENTS_SHOWN = 8
#: Enough that a feed reader which asks once a day misses no entry of a busy day.
FEED_LENGTH = 500
LONGEST_QUERY = 8000

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass
class Search:
    text: str
    query: Query
    filters: RecordFilter
    #: The search as a query string, for links to its other pages and formats.
    address: str

    @classmethod
    def of(cls, request: HttpRequest, exchange: Exchange) -> "Search":
        text = request.GET.get("q", "")[:LONGEST_QUERY].strip()
        filters = RecordFilter(request.GET, exchange.records.all(), exchange=exchange)
        stated = {name: value for name in ("q", *filters.filters) if (value := request.GET.get(name))}
        return cls(text, read_query(exchange, text), filters, urlencode(stated))

    @property
    def records(self) -> Any:
        """The records to search in. Unprinted ones count only if the search names an ISIN or a kind."""
        if not self.filters.is_valid() or (self.text and self.query == Query()):
            return self.filters.qs.none()
        chosen = self.filters.form.cleaned_data
        if self.query.isins or chosen["kind"] or chosen["isin"]:
            return self.filters.qs
        return self.filters.qs.filter(is_printed=True)

    def refusal(self) -> HttpResponse | None:
        """A 400 for the feed and the CSV if part of the search is faulty. A program would not notice a hint."""
        causes = [f"{name}: {errors[0]}" for name, errors in self.filters.errors.items()] + self.query.faults
        if not causes:
            return None
        return HttpResponseBadRequest("\n".join(causes), content_type="text/plain; charset=utf-8")


@exchange_view
def search(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    asked = Search.of(request, exchange)
    before = cursor(request)
    records = find_records(exchange, asked.records, asked.query, PER_PAGE + 1, before)
    limit = max(INSTRUMENTS_SHOWN, len(asked.query.isins))
    # Only the first page lists instruments.
    instruments = [] if before else find_instruments(exchange, asked.query, limit)
    periods = status_by_venue(exchange, [instrument.isin for instrument in instruments], timezone.now())
    matches = []
    for instrument in instruments:
        statuses = [(exchange.venue(code), period) for code, period in periods[instrument.isin].items()]
        matches.append((instrument, statuses))
    context = {
        "search": asked,
        "form": asked.filters.form,
        "instruments": matches,
        "records": records[:PER_PAGE],
        "before": records[PER_PAGE - 1].sequence if len(records) > PER_PAGE else None,
    }
    return page(
        request, exchange, "site/search.html", context, status=200 if asked.filters.is_valid() else 400
    )


def _record_url(request: HttpRequest, exchange: Exchange, record: Record) -> str:
    return lasting_url(request, reverse("site:announcement", args=[exchange.code, record.sequence]))


@exchange_view
def feed(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    asked = Search.of(request, exchange)
    mark = "Muster: " if exchange.is_sample else ""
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
    for record in find_records(exchange, asked.records, asked.query, FEED_LENGTH):
        prefix = "Berichtigung: " if record.data["action"] == "correct" else ""
        details = (
            record.summary,
            record.notice_number,
            record.data["content"].get("reason"),
            record.data["explanation"],
        )
        url = _record_url(request, exchange, record)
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
    records = all_records(exchange, asked.records, asked.query)
    rows = (_csv_row(request, exchange, record) for record in records)
    return asked.refusal() or csv_response(f"{exchange.code}.csv", head, rows, ";")


def _csv_row(request: HttpRequest, exchange: Exchange, record: Record) -> tuple[Any, ...]:
    return (
        record.sequence,
        record.announced_on,
        record.data["released_at"],
        record.kind,
        record.data["action"],
        record.isin,
        record.data["content"].get("name"),
        record.venues,
        record.notice_number,
        record.summary,
        record.data["content"].get("reason"),
        record.successor and record.successor.sequence,
        _record_url(request, exchange, record),
    )
