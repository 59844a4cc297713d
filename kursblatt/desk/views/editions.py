"""Close today's edition ahead of the scheduler."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from journal.actors import Actor
from journal.errors import NotAllowed, Refusal
from journal.models import Exchange
from kursblatt.desk.views.page import desk_page
from kursblatt.editions.close_edition import close_edition


def close(request: HttpRequest, exchange: str) -> HttpResponse:
    found, refusal = get_object_or_404(Exchange, code=exchange), None
    if request.method == "POST":
        try:
            edition = close_edition(found, None, Actor.of(request.user))
        except NotAllowed as error:
            raise PermissionDenied from error
        except Refusal as error:
            refusal = error
        else:
            messages.success(request, _("Edition no. %(number)s is closed.") % {"number": edition.number})
            return redirect("admin:editions_edition_changelist")
    return desk_page(request, "close_edition", _("Close today's edition"), exchange=found, refusal=refusal)
