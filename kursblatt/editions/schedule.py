"""Which edition an entry goes into, and when an edition is due to close."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _

from calendar_app.calendar import Calendar
from calendar_app.loading import load_calendar
from journal.clock import ONE_DAY, day_of
from journal.errors import Refusal
from journal.models import Exchange, Record
from kursblatt.editions.models import Edition


def edition_calendar(exchange: Exchange) -> Calendar:
    """An unplanned closure may be lifted at any moment, so it neither removes an edition nor closes one early."""
    return load_calendar(exchange).planned


def _first_trading_day(calendar: Calendar, day: date) -> date:
    return calendar.next_trading_day(day - ONE_DAY)


def next_open_day(exchange: Exchange, now: datetime) -> date:
    """Today if its edition is still to come, else the next trading day whose edition is."""
    calendar = edition_calendar(exchange)
    day = _first_trading_day(calendar, day_of(now, exchange.zone))
    while exchange.editions.filter(date=day).exists():
        day = calendar.next_trading_day(day)
    return day


def announcement_day(exchange: Exchange, wanted: date | None, now: datetime) -> date:
    """`wanted` if an edition can still print it; without one, the next open edition's day."""
    if wanted is None:
        return next_open_day(exchange, now)
    printed_on = _first_trading_day(edition_calendar(exchange), wanted)
    if exchange.editions.filter(date=printed_on).exists():
        raise Refusal(
            _(
                "The edition of %(day)s is closed. Leave the announcement day out to use the next open edition."
            )
            % {"day": printed_on}
        )
    if wanted > day_of(now, exchange.zone) and wanted > (latest := next_open_day(exchange, now)):
        raise Refusal(
            _(
                "A release binds at once, so it cannot be announced after the next open edition, that of %(day)s."
            )
            % {"day": latest}
        )
    return wanted


def first_edition_of(record: Record) -> Edition | None:
    if not record.is_printed:
        return None
    day = _first_trading_day(edition_calendar(record.exchange), record.announced_on)
    return record.exchange.editions.defer("document").filter(date=day).first()


def closing_time(exchange: Exchange, day: date) -> datetime:
    """When the scheduler closes the edition of this trading day."""
    calendar = edition_calendar(exchange)
    trading = [venue for venue in calendar.venues if calendar.is_trading_day(day, venue)]
    close = max(calendar.close_of(venue, day) for venue in trading)
    return close + timedelta(minutes=exchange.edition_delay_minutes)


def due_days(exchange: Exchange, now: datetime) -> Iterator[date]:
    """The trading days since go-live whose edition should be closed and is not, oldest first."""
    calendar, today = edition_calendar(exchange), day_of(now, exchange.zone)
    closed = set(exchange.editions.filter(date__gte=exchange.go_live_on).values_list("date", flat=True))
    for offset in range((today - exchange.go_live_on).days + 1):
        day = exchange.go_live_on + ONE_DAY * offset
        if day not in closed and calendar.is_trading_day(day) and closing_time(exchange, day) <= now:
            yield day
