"""What the desk's own pages share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from journal.actors import Actor
from journal.errors import NotAllowed
from journal.models import Announcement, Exchange, Right
from journal.registry import kind_of

View = Callable[..., HttpResponse]


def needs(*rights: Right) -> Callable[[View], View]:
    """Call the view with its `Exchange` and the `Actor`, who must hold one of the rights there."""

    def decorate(view: View) -> View:
        @wraps(view)
        def wrapper(request: HttpRequest, exchange: str, **arguments: Any) -> HttpResponse:
            found = get_object_or_404(Exchange, code=exchange)
            actor = Actor.of(request.user)
            if found.pk not in actor.exchange_ids(*rights):
                raise PermissionDenied
            try:
                with timezone.override(found.zone):
                    return view(request, found, actor, **arguments)
            except NotAllowed as refusal:
                raise PermissionDenied(str(refusal)) from refusal

        return wrapper

    return decorate


def desk_page(request: HttpRequest, template: str, title: Any, **context: Any) -> HttpResponse:
    return render(
        request, f"desk/{template}.html", {**admin.site.each_context(request), "title": title, **context}
    )


def form_url(entry: Announcement) -> str:
    options = kind_of(entry).model._meta
    return reverse(f"admin:{options.app_label}_{options.model_name}_change", args=[entry.pk])


def review_url(*drafts: Announcement) -> str:
    numbers = ",".join(str(draft.pk) for draft in drafts)
    return f"{reverse('admin:review', args=[drafts[0].exchange.code])}?drafts={numbers}"


def batch_url(exchange: Exchange, batch: str) -> str:
    return f"{reverse('admin:review', args=[exchange.code])}?batch={batch}"
