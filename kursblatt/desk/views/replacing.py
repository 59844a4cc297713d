"""Start the correction or withdrawal of a released record."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from journal.actions.correct import draft_correction, draft_withdrawal
from journal.actors import Actor
from journal.errors import NotAllowed, Refusal
from journal.models import Announcement, Record
from kursblatt.desk.views.page import desk_page, form_url, release_url


class ReasonForm(forms.Form):
    explanation = forms.CharField(
        label=gettext_lazy("Reason"),
        help_text=gettext_lazy("It is published."),
        max_length=500,
        widget=forms.TextInput({"class": "vTextField", "autofocus": True}),
    )


def _replace(
    request: HttpRequest,
    record_id: int,
    start: Callable[..., Announcement],
    onward: Callable[..., str],
    **context: Any,
) -> HttpResponse:
    record, form = get_object_or_404(Record, pk=record_id), ReasonForm(request.POST or None)
    if form.is_valid():
        try:
            return redirect(onward(start(record, Actor.of(request.user), form.cleaned_data["explanation"])))
        except NotAllowed as error:
            raise PermissionDenied from error
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return desk_page(request, "replace", record=record, form=form, **context)


def correct(request: HttpRequest, record_id: int) -> HttpResponse:
    hint = _("Next you edit a copy. Once released, it replaces this announcement; both stay in the journal.")
    return _replace(request, record_id, draft_correction, form_url, title=_("Correct"), hint=hint)


def withdraw(request: HttpRequest, record_id: int) -> HttpResponse:
    hint = _(
        "A withdrawn announcement counts as never having applied. To end a suspension, resume it instead."
    )
    return _replace(
        request,
        record_id,
        draft_withdrawal,
        lambda draft: release_url(draft.pk),
        title=_("Withdraw"),
        hint=hint,
    )
