"""When a trade settles, and what follows from that. No Django."""

from datetime import date, datetime

from calendar_app.calendar import CYCLE, Calendar, CalendarError, find_day


def trade_date(calendar: Calendar, venue: str, traded_at: datetime) -> date:
    """The trading day that a trade counts for."""
    local = traded_at.astimezone(calendar.zone)
    if not calendar.is_trading_day(local.date(), venue):
        raise CalendarError(f"{local.date()} is not a trading day on {venue}.")
    cut_off = calendar.evening_time(venue, local.date(), "next_day_from")
    if cut_off and local.time() >= cut_off:
        return calendar.next_trading_day(local.date(), venue)
    return local.date()


def settles_on(calendar: Calendar, venue: str, day: date) -> date:
    """The settlement day of the trades that count for `day`, by the cycle in force on that day."""
    if (cycle := calendar.rule(CYCLE, venue, day)) is None:
        raise CalendarError(f"No settlement cycle is announced for {venue} on {day}.")
    for _ in range(cycle["days"]):
        day = next_settlement_day(calendar, venue, day)
    return day


def next_settlement_day(calendar: Calendar, venue: str, day: date) -> date:
    return find_day(day, 1, lambda candidate: calendar.is_settlement_day(candidate, venue))


def last_trading_day(calendar: Calendar, venue: str, repaid_on: date) -> date:
    """The last trading day whose trades settle before a bond is repaid."""
    return find_day(
        repaid_on,
        -1,
        lambda day: calendar.is_trading_day(day, venue) and settles_on(calendar, venue, day) < repaid_on,
    )
