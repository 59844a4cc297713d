"""What every page of an exchange shares."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from journal.models import Exchange

NAVIGATION = (("today", _("Today")), ("archive", _("Archive")), ("rulebooks", _("Rulebooks")))

View = Callable[..., HttpResponseBase]


class Missing(Http404):
    """Not found, with an explanation for the reader."""


def exchange_view(view: View) -> View:
    """Call the view with its `Exchange`, in that exchange's time zone. No cache may keep the answer unchecked."""

    @wraps(view)
    @require_safe
    @cache_control(no_cache=True)
    def wrapper(request: HttpRequest, exchange: str, **arguments: Any) -> HttpResponseBase:
        found = get_object_or_404(Exchange, code=exchange)
        with timezone.override(found.zone):
            try:
                return view(request, found, **arguments)
            except Http404 as error:
                message = str(error) if isinstance(error, Missing) else ""
                return page(request, found, "404.html", {"message": message}, status=404)

    return wrapper


def page(
    request: HttpRequest,
    exchange: Exchange,
    template: str,
    context: dict[str, Any],
    current: str = "",
    status: int = 200,
) -> HttpResponseBase:
    navigation = [
        {"url": reverse(f"site:{name}", args=[exchange.code]), "label": label, "is_current": name == current}
        for name, label in NAVIGATION
    ]
    return render(
        request, template, {"exchange": exchange, "navigation": navigation, **context}, status=status
    )
