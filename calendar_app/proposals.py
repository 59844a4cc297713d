"""Drafts that the calendar can work out by itself."""

import holidays

from calendar_app import standing_rule
from calendar_app.models import Holiday, HolidayNotice
from journal.actions.draft import save_draft
from journal.actors import Actor
from journal.models import Announcement, Exchange


def propose_holiday_notice(exchange: Exchange, year: int, actor: Actor) -> Announcement:
    """The standing rule's closed weekdays, and the public holidays on which trading goes on."""
    public = holidays.country_holidays("DE", subdiv=exchange.state or None, years=year, language="de")
    days = {day: Holiday(day=day, name=name, trading=True, settlement=True) for day, name in public.items()}
    for day, holiday in standing_rule.holidays_of(year).items():
        days[day] = Holiday(day=day, name=holiday.name, trading=False, settlement=holiday.settles)
    lines = [days[day] for day in sorted(days) if day.weekday() < 5]
    return save_draft(HolidayNotice(exchange=exchange, year=year), actor, lines)
