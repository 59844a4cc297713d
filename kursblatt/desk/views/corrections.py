"""Start a draft from an entry that exists: its correction, its withdrawal, or a copy."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from journal.actions.correct import draft_copy, draft_correction, draft_withdrawal
from journal.actors import Actor
from journal.errors import NotAllowed, Refusal
from journal.models import Announcement, Exchange, Record, Right
from kursblatt.desk.views.page import desk_page, form_url, needs, review_url


class ReasonForm(forms.Form):
    explanation = forms.CharField(
        label=gettext_lazy("Reason"),
        help_text=gettext_lazy("It is published."),
        max_length=500,
        widget=forms.TextInput({"class": "vTextField", "autofocus": True}),
    )


def _reason_page(
    request: HttpRequest,
    record: Record,
    make_draft: Callable[..., Announcement],
    next_url: Callable[..., str],
    **context: Any,
) -> HttpResponse:
    """Ask why the record is replaced, then make the draft that replaces it."""
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        try:
            draft = make_draft(record, Actor.of(request.user), form.cleaned_data["explanation"])
            return redirect(next_url(draft))
        except NotAllowed:
            raise
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return desk_page(request, "replace", record=record, form=form, **context)


@needs(Right.DRAFT, Right.HALT)
def correct(request: HttpRequest, exchange: Exchange, actor: Actor, sequence: int) -> HttpResponse:
    hint = _("Next you edit a copy. Once released, it replaces this announcement; both stay in the journal.")
    record = get_object_or_404(exchange.records, sequence=sequence)
    return _reason_page(request, record, draft_correction, form_url, title=_("Correct"), hint=hint)


@needs(Right.DRAFT)
def withdraw(request: HttpRequest, exchange: Exchange, actor: Actor, sequence: int) -> HttpResponse:
    hint = _(
        "A withdrawn announcement counts as never having applied. To end a suspension, resume it instead."
    )
    record = get_object_or_404(exchange.records, sequence=sequence)
    return _reason_page(request, record, draft_withdrawal, review_url, title=_("Withdraw"), hint=hint)


@needs(Right.DRAFT, Right.HALT)
@require_POST
def copy(request: HttpRequest, exchange: Exchange, actor: Actor, entry_id: int) -> HttpResponse:
    source = get_object_or_404(
        exchange.announcement_set.exclude(kind__in=("withdrawals", "upgrades")), pk=entry_id
    )
    try:
        draft = draft_copy(source, actor)
    except NotAllowed:
        raise
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(form_url(source))
    messages.info(request, _("This is a copy, saved as a new draft. Check its dates."))
    return redirect(form_url(draft))
