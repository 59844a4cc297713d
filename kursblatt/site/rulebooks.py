"""Rulebooks: the text on any day, a provision's history, and the comparison of two days."""

from datetime import date
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from journal.clock import ONE_DAY
from journal.models import Exchange
from journal.view import JournalView
from kursblatt.common.forms import DayInput
from kursblatt.editions.printouts import render_rulebook
from kursblatt.site.editions import file_response
from kursblatt.site.page import Missing, exchange_view, page
from rulebooks.text.changes import changes_between
from rulebooks.text.render import change_json
from rulebooks.versions import History, published_rulebooks


def _history_or_404(exchange: Exchange, slug: str) -> History:
    if not (history := History(JournalView(exchange), slug)).versions:
        raise Http404
    return history


def _days_form(request: HttpRequest, **defaults: tuple[Any, date]) -> tuple[forms.Form, list[date]]:
    """A form with a date field for each `name=(label, default)`, and the chosen days.

    If the form has an error, the days are the defaults.
    """
    form = forms.Form({name: request.GET.get(name) or str(day) for name, (_label, day) in defaults.items()})
    form.fields = {name: DayInput(label=label) for name, (label, _day) in defaults.items()}
    if form.is_valid():
        return form, [form.cleaned_data[name] for name in defaults]
    return form, [day for _label, day in defaults.values()]


@exchange_view
def rulebooks(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    return page(
        request, exchange, "site/rulebooks.html", {"rulebooks": published_rulebooks(exchange)}, "rulebooks"
    )


@exchange_view
def rulebook(request: HttpRequest, exchange: Exchange, slug: str) -> HttpResponseBase:
    history = _history_or_404(exchange, slug)
    today = timezone.localdate()
    form, (day,) = _days_form(request, on=(_("Text in force on"), today))
    context = {
        "slug": slug,
        "title": history.title_on(day),
        "form": form,
        "day": day,
        "today": today,
        "provisions": history.text_on(day),
        "current": next(reversed(history.in_force(day)), None),
        "versions": [(version, version.effective_on - ONE_DAY) for version in reversed(history.versions)],
    }
    return page(
        request, exchange, "site/rulebook.html", context, "rulebooks", 200 if form.is_valid() else 400
    )


@exchange_view
def rulebook_pdf(request: HttpRequest, exchange: Exchange, slug: str) -> HttpResponseBase:
    history = _history_or_404(exchange, slug)
    form, (day,) = _days_form(request, on=("", timezone.localdate()))
    if not form.is_valid() or not (versions := history.in_force(day)):
        raise Missing(_("The rulebook was not in force on that day."))
    printout = render_rulebook(exchange, history, day)
    return file_response(bytes(printout.pdf), f"{exchange.code}-{slug}-{versions[-1].effective_on}.pdf")


@exchange_view
def comparison(request: HttpRequest, exchange: Exchange, slug: str) -> HttpResponseBase:
    history = _history_or_404(exchange, slug)
    latest = history.versions[-1].effective_on
    form, (first, last) = _days_form(
        request, **{"from": (_("From"), latest - ONE_DAY), "to": (_("To"), latest)}
    )
    changes = [
        change_json(change) for change in changes_between(history.text_on(first), history.text_on(last))
    ]
    context = {"slug": slug, "title": history.title_on(last), "form": form, "changes": changes}
    return page(
        request, exchange, "site/comparison.html", context, "rulebooks", 200 if form.is_valid() else 400
    )


@exchange_view
def provision(request: HttpRequest, exchange: Exchange, slug: str, provision_id: str) -> HttpResponseBase:
    history = _history_or_404(exchange, slug)
    if not (steps := list(history.of_provision(provision_id))):
        raise Http404
    context = {
        "slug": slug,
        "title": history.title_on(date.max),
        "provision": steps[-1][1].provision,
        "steps": [(version, change, change_json(change)) for version, change in reversed(steps)],
    }
    return page(request, exchange, "site/provision.html", context, "rulebooks")
