"""The trading calendar as iCalendar."""

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from icalendar import Calendar as Feed
from icalendar import Event

from calendar_app.calendar import CLOSURE, EFFECT_TYPES, NO_END
from calendar_app.loader import load_calendar
from calendar_app.special_days import SpecialDay, special_days
from journal import german
from journal.clock import ONE_DAY
from journal.models import Exchange
from journal.securities import scope_name
from kursblatt.site.page import exchange_view


def describe(special: SpecialDay, exchange: Exchange) -> str:
    """The day in a few German words."""
    if special.trading:
        text = f"{special.name}: Handel"
        for session in special.hours:
            opens, closes = (german.clock_time(moment.astimezone(exchange.zone)) for moment in session)
            text += f" {opens}–{closes} Uhr"
        if not special.settles:
            text += ", kein Erfüllungstag"
    else:
        text = f"{special.name}: kein Handel"
        if special.settles:
            text += ", Erfüllungstag"
    limited_to = []
    if len(special.venues) < len(exchange.venues_by_code):
        limited_to += exchange.venue_names(list(special.venues))
    if special.scope:
        limited_to.append(scope_name(special.scope))
    return f"{text} ({', '.join(limited_to)})" if limited_to else text


@exchange_view
def calendar_feed(request: HttpRequest, exchange: Exchange) -> HttpResponse:
    """Every announced year, this year and the next. A UID names day and scope, so it survives a correction."""
    calendar = load_calendar(exchange)
    this_year = timezone.localdate().year
    effects = exchange.effects.filter(type__in=EFFECT_TYPES)
    years = {day.year for day in effects.dates("day", "year")} | {this_year, this_year + 1}
    years |= {
        int(effect.data[end][:4])
        for effect in effects.filter(type=CLOSURE)
        for end in ("starts_at", "ends_at")
    } - {NO_END.year}
    changes = exchange.records.filter(thread__in=effects.values("thread"))
    changed_at = changes.latest("sequence").released_at
    revision = changes.count()
    feed = Feed()
    feed.add("prodid", "-//Kursblatt//Handelskalender//DE")
    feed.add("version", "2.0")
    feed.add("x-wr-calname", f"{exchange.name}: Handelskalender")
    for special in (special for year in sorted(years) for special in special_days(calendar, year)):
        event = Event()
        event.add(
            "uid", f"{special.day}-{special.venues[0]}-{special.scope or 'all'}@{exchange.code}.kursblatt"
        )
        event.add("dtstamp", changed_at)
        event.add("sequence", revision)
        event.add("dtstart", special.day)
        event.add("dtend", special.day + ONE_DAY)
        event.add("summary", ("Muster: " if exchange.is_sample else "") + describe(special, exchange))
        event.add("status", "TENTATIVE" if calendar.is_provisional(special.day) else "CONFIRMED")
        event.add("transp", "TRANSPARENT")
        feed.add_component(event)
    return HttpResponse(feed.to_ical(), content_type="text/calendar; charset=utf-8")
