"""The archive, an edition, and its files."""

from datetime import date

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.models import Exchange
from kursblatt.common import security
from kursblatt.editions.models import Certificate, Edition, Rendition
from kursblatt.editions.render_edition import render_edition
from kursblatt.site.page import Missing, exchange_view, page

#: An edition of up to this many entries is rendered in the request, if no worker has done so yet.
RENDERED_ON_REQUEST = 500
CONTENT_TYPES = {"pdf": "application/pdf", "json": "application/json", "html": "text/html; charset=utf-8"}


@exchange_view
def archive(request: HttpRequest, exchange: Exchange, year: int = 0, month: int = 0) -> HttpResponseBase:
    months = list(exchange.editions.dates("date", "month", order="DESC"))
    if (year, month) == (0, 0):
        chosen = months[0] if months else None
    else:
        chosen = next((first for first in months if (first.year, first.month) == (year, month)), None)
    if year and not chosen:
        raise Missing(_("No edition appeared in that month."))
    editions = chosen and exchange.editions.defer("document").filter(
        date__year=chosen.year, date__month=chosen.month
    )
    context = {"months": months, "month": chosen, "editions": editions}
    return page(request, exchange, "site/archive.html", context, "archive")


def _edition_or_404(exchange: Exchange, day: date) -> Edition:
    if found := exchange.editions.filter(date=day).first():
        return found
    raise Missing(_("There is no edition of that day. One appears after the close of each trading day."))


@exchange_view
def edition(request: HttpRequest, exchange: Exchange, day: date) -> HttpResponseBase:
    found = _edition_or_404(exchange, day)
    days = exchange.editions.values_list("date", flat=True)
    context = {
        "edition": found.data,
        "publisher": found.data["publisher"],
        "previous": days.filter(date__lt=day).first(),
        "next": days.filter(date__gt=day).last(),
        "corrections": found.later_corrections(),
        "annexes": found.annexes.values_list("number", flat=True),
        "certificate": Certificate.objects.filter(
            pk__in=Rendition.objects.filter(edition=found).values("certificate")
        ).first(),
    }
    return page(request, exchange, "site/edition.html", context, "archive")


@exchange_view
def edition_file(request: HttpRequest, exchange: Exchange, day: date, suffix: str) -> HttpResponseBase:
    if suffix not in CONTENT_TYPES:
        raise Http404
    found = _edition_or_404(exchange, day)
    if suffix != "json" and found.entry_count <= RENDERED_ON_REQUEST:
        render_edition(found)
    try:
        return file_response(found.file(suffix), found.file_name(suffix))
    except Rendition.DoesNotExist:
        raise Refusal(f"The edition of {day} is not rendered yet.") from None


@exchange_view
def annex_file(request: HttpRequest, exchange: Exchange, day: date, number: int) -> HttpResponseBase:
    annex = get_object_or_404(_edition_or_404(exchange, day).annexes, number=number)
    return file_response(bytes(annex.pdf), annex.file_name)


def file_response(content: bytes, name: str) -> HttpResponse:
    suffix = name.rpartition(".")[2]
    headers = {"Content-Disposition": f'inline; filename="{name}"'}
    if suffix == "html":
        headers[security.HEADER] = security.DOCUMENT
    return HttpResponse(content, content_type=CONTENT_TYPES[suffix], headers=headers)
