"""Suspend in two screens, and resume in one. Both work by keyboard alone."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments import timeline
from instruments.models import Resumption
from instruments.models.base import AT_RELEASE, REASON_LENGTH
from instruments.status import status_by_venue
from instruments.suspend import release_or_submit, suspend_now
from journal.actors import Actor
from journal.errors import NotAllowed, Refusal, Unconfirmed
from journal.models import Exchange, Record, Right
from kursblatt.desk.fields import MomentFormField, codes_field
from kursblatt.desk.views.page import desk_page, needs
from kursblatt.search.queries import find_instruments

MOST_MATCHES = 15
USUAL_REASONS = (
    "Ad-hoc-Mitteilung angekündigt",
    "Aussetzung an der Heimatbörse",
    "Kapitalmaßnahme",
    "Anordnung der BaFin",
    "Ordnungsgemäßer Börsenhandel gefährdet",
)


class HaltForm(forms.Form):
    venues = codes_field((), label=_("Venues"))
    confirmed = forms.BooleanField(required=False)

    def __init__(self, request: HttpRequest, venues: dict[str, str]) -> None:
        super().__init__(
            request.POST or None, initial={"venues": request.GET.getlist("venues") or list(venues)}
        )
        self.fields["venues"].choices = list(venues.items())  # type: ignore[attr-defined]


class SuspendForm(HaltForm):
    isin = forms.CharField(max_length=12, error_messages={"required": _("Choose the instrument.")})
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It is published."),
        max_length=REASON_LENGTH,
        widget=forms.TextInput({"class": "vTextField", "list": "usual-reasons", "autocomplete": "off"}),
    )


class ResumeForm(HaltForm):
    resumes_at = MomentFormField(label=_("Resumption"), required=False, help_text=AT_RELEASE)


def _halt_page(
    request: HttpRequest, form: HaltForm, submit: Callable[[], Record | None], **context: Any
) -> HttpResponse:
    """Show the form, or call `submit` once it is valid. That returns None if approval is still needed."""
    cautions = []
    if form.is_valid():
        try:
            record = submit()
        except Unconfirmed as warned:
            cautions = warned.cautions
        except NotAllowed:
            raise
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            if record:
                messages.success(request, gettext("Released: %(summary)s") % {"summary": record.summary})
            else:
                messages.warning(request, gettext("Not in force yet: it awaits approval by a second person."))
            return redirect("admin:index")
    return desk_page(request, form=form, cautions=cautions, **context)


@needs(Right.HALT, Right.DRAFT)
def suspend(request: HttpRequest, exchange: Exchange, actor: Actor) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    venue_names = {code: venue.name for code, venue in exchange.venues_by_code.items()}
    found = find_instruments(exchange, query, MOST_MATCHES + 1)
    periods = status_by_venue(exchange, [instrument.isin for instrument in found], timezone.now())
    matches = []
    for instrument in found[:MOST_MATCHES]:
        statuses = [(venue_names[code], period.status) for code, period in periods[instrument.isin].items()]
        matches.append((instrument, statuses))
    form = SuspendForm(request, venue_names)
    form.fields["reason"].widget.attrs["autofocus"] = len(found) == 1 and not form.is_bound

    def submit() -> Record | None:
        data = form.cleaned_data
        return suspend_now(exchange, data["isin"], data["venues"], data["reason"], actor, data["confirmed"])

    return _halt_page(
        request,
        form,
        submit,
        template="suspend",
        title=_("Suspend"),
        exchange=exchange,
        query=query,
        matches=matches,
        has_more=len(found) > MOST_MATCHES,
        reasons=USUAL_REASONS,
        is_alone=actor.may(Right.HALT, exchange.pk),
    )


@needs(Right.HALT, Right.DRAFT)
def resume(request: HttpRequest, exchange: Exchange, actor: Actor, sequence: int) -> HttpResponse:
    record = get_object_or_404(
        exchange.records.filter(effects__type=timeline.SUSPENSION).distinct(), sequence=sequence
    )
    resumptions = exchange.effects.filter(key=record.isin, type=timeline.RESUMPTION).standing()
    resumed = {effect.data["venue"] for effect in resumptions if effect.data["suspension"] == record.thread}
    form = ResumeForm(
        request, {code: exchange.venue(code).name for code in record.venues if code not in resumed}
    )

    def submit() -> Record | None:
        data = form.cleaned_data
        entry = Resumption(
            exchange=exchange, lifts=record, venues=data["venues"], resumes_at=data["resumes_at"]
        )
        return release_or_submit(entry, actor, data["confirmed"])

    is_alone = actor.may(Right.HALT, exchange.pk)
    return _halt_page(
        request, form, submit, template="resume", title=_("Resume"), record=record, is_alone=is_alone
    )
