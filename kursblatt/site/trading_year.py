"""The trading year as a calendar, with the settlement calculator."""

from calendar import Calendar as Grid
from datetime import date, time
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calendar_app import settlement
from calendar_app.calendar import HOURS, Calendar, CalendarError
from calendar_app.loader import load_calendar
from calendar_app.special_days import special_days
from journal.clock import FIRST_YEAR, LAST_YEAR, moment_on
from journal.models import Exchange
from journal.securities import scope_name
from kursblatt.common.forms import DayInput
from kursblatt.site.calendar_feed import describe
from kursblatt.site.page import exchange_view, page


class SettlementForm(forms.Form):
    day = DayInput(label=_("Day of the trade"))
    time = forms.TimeField(label=_("Time"), widget=forms.TimeInput({"type": "time"}, "%H:%M"), required=False)
    venue = forms.ChoiceField(label=_("Venue"))

    def __init__(self, request: HttpRequest, exchange: Exchange) -> None:
        super().__init__(
            request.GET if "day" in request.GET else None,
            initial={"day": timezone.localdate(), "time": time(12)},
        )
        self.fields["venue"].choices = [(code, venue.name) for code, venue in exchange.venues_by_code.items()]  # type: ignore[attr-defined]

    def answer(self, calendar: Calendar) -> dict[str, Any] | None:
        if not self.is_valid():
            return None
        day = self.cleaned_data["day"]
        venue = self.cleaned_data["venue"]
        try:
            traded_at = moment_on(day, self.cleaned_data["time"] or time(12), calendar.zone)
            counted = settlement.trade_date(calendar, venue, traded_at)
            settles_on = settlement.settles_on(calendar, venue, counted)
        except CalendarError:
            if calendar.is_trading_day(day, venue):
                self.add_error("day", gettext("No settlement cycle is announced for that day."))
            else:
                self.add_error("day", gettext("There is no trading on that day."))
            return None
        is_provisional = calendar.is_provisional(counted) or calendar.is_provisional(settles_on)
        return {
            "counted": counted if counted != day else None,
            "settles_on": settles_on,
            "is_provisional": is_provisional,
        }


def _css_class(calendar: Calendar, day: date, short: set[date]) -> str:
    if calendar.is_trading_day(day):
        return "short" if day in short else "trading"
    if any(calendar.is_settlement_day(day, venue) for venue in calendar.venues):
        return "settling"
    return "weekend" if day.weekday() > 4 else "closed"


def _weeks(
    calendar: Calendar, year: int, month: int, short: set[date]
) -> list[list[tuple[date, str] | None]]:
    """A month's days with their CSS classes, by week. Days of the neighbouring months are None."""
    return [
        [(day, _css_class(calendar, day, short)) if day.month == month else None for day in week]
        for week in Grid().monthdatescalendar(year, month)
    ]


@exchange_view
def trading_year(request: HttpRequest, exchange: Exchange, year: int | None = None) -> HttpResponseBase:
    today = timezone.localdate()
    calendar = load_calendar(exchange)
    year = today.year if year is None else year
    if not FIRST_YEAR < year < LAST_YEAR:
        raise Http404
    special = list(special_days(calendar, year))
    short = {each.day for each in special if each.hours or not each.trading}
    months = [(date(year, month, 1), _weeks(calendar, year, month, short)) for month in range(1, 13)]
    form = SettlementForm(request, exchange)
    # The day whose usual hours the page shows.
    reference = today if today.year == year else date(year, 7, 1)
    context = {
        "year": year,
        "today": today,
        "months": months,
        "weekdays": Grid().monthdatescalendar(year, 1)[0],
        "special": [(each.day, describe(each, exchange)) for each in special],
        "is_provisional": calendar.is_provisional(reference),
        "reference": reference,
        "hours": [
            (venue.name, scope_name(data["scope"]), data["opens"][:5], data["closes"][:5])
            for code, venue in exchange.venues_by_code.items()
            for kind, data in calendar.rules_on(code, reference)
            if kind == HOURS
        ],
        "answer": form.answer(calendar),
        "form": form,
    }
    return page(request, exchange, "site/calendar.html", context, "calendar")
