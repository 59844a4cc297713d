"""What an exchange's operator has set: colour, logo and the legal pages."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase

from journal.models import Exchange
from kursblatt.setup.appearance import Appearance
from kursblatt.site.page import appearance_of, exchange_view, page

LEGAL_PAGES = ("imprint", "privacy", "accessibility")


@exchange_view
def legal_page(request: HttpRequest, exchange: Exchange, name: str) -> HttpResponseBase:
    field: Any = Appearance._meta.get_field(name)
    context = {"title": field.verbose_name, "text": getattr(appearance_of(exchange), name)}
    return page(request, exchange, "site/legal.html", context)


@exchange_view
def theme(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    return HttpResponse(f":root {{ --brand: {appearance_of(exchange).colour}; }}\n", content_type="text/css")


@exchange_view
def logo(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    if picture := Appearance.objects.filter(exchange=exchange).values_list("logo", flat=True).first():
        return HttpResponse(bytes(picture), content_type="image/png")
    raise Http404
