"""The answer to "may this trade?", as the API, the site and the engine's gate all give it. No Django."""

from datetime import datetime
from typing import NamedTuple

from calendar_app.calendar import Calendar, Subject
from instruments import timeline
from instruments.timeline import Period
from journal.clock import BEGINNING

#: The status of an instrument that nothing was announced about.
NEVER_LISTED = Period(timeline.NOT_LISTED, BEGINNING, None, BEGINNING, None, None, "", "")

#: FIX SecurityTradingStatus, tag 326.
FIX_HALT, FIX_READY, FIX_NOT_AVAILABLE, FIX_NOT_TRADED_HERE = FIX_VALUES = (2, 17, 18, 19)


class Status(NamedTuple):
    isin: str
    venue: str
    at: datetime
    status: str
    market_open: bool
    since: datetime | None
    until: datetime | None
    reason: str
    segment: str
    #: The sequence of the announcement that says so.
    announcement: int | None
    #: Where the journal ended for this answer.
    sequence: int

    @property
    def tradable(self) -> bool:
        return self.status == timeline.ACTIVE and self.market_open

    @property
    def fix_trading_status(self) -> int:
        if self.status in (timeline.NOT_LISTED, timeline.DELISTED):
            return FIX_NOT_TRADED_HERE
        if self.status == timeline.SUSPENDED:
            return FIX_HALT
        return FIX_READY if self.tradable else FIX_NOT_AVAILABLE


def describe(
    period: Period, isin: str, asset_class: str, venue: str, at: datetime, calendar: Calendar, sequence: int
) -> Status:
    """`period` is the one that covers `at`."""
    return Status(
        isin=isin,
        venue=venue,
        at=at,
        status=period.status,
        market_open=calendar.is_open(venue, at, Subject(isin, asset_class, period.segment)),
        since=None if period.since == BEGINNING else period.since,
        until=period.until,
        reason=period.reason,
        segment=period.segment,
        announcement=period.sequence,
        sequence=sequence,
    )
