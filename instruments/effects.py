"""The effects that a kind emits to say something about an instrument, one per venue."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from calendar_app.loading import load_calendar
from instruments import timeline
from instruments.models import AboutInstrument
from journal import german
from journal.clock import day_end
from journal.errors import Refusal
from journal.models import Announcement, Effect
from journal.registry import Consequence

#: Changes no status. It makes the announcement show among the instrument's.
MENTION = "mention"
#: An interest period; the effect's day is its last.
COUPON = "coupon"
LIQUIDITY_BAND = "liquidity-band"
#: Sets those of `MASTER_FACTS` that it names.
MASTER_DATA = "master-data"
MASTER_FACTS = ("name", "wkn", "symbol", "asset_class", "quotation", "home_market", "lei", "issuer")


def _per_venue(kind: str, entry: AboutInstrument, day: date | None = None, **data: Any) -> list[Consequence]:
    return [
        Consequence(kind, entry.isin, {"venue": venue, "name": entry.name, **data}, day)
        for venue in entry.venue_codes
    ]


def listing(
    entry: AboutInstrument, at: datetime, segment: str, is_increase: bool = False
) -> list[Consequence]:
    marks = {"is_increase": True} if is_increase else {}
    return _per_venue(timeline.LISTING, entry, None, at=at, segment=segment, **marks)


def delisting(entry: AboutInstrument, last_day: date, reason: str, segment: str = "") -> list[Consequence]:
    at = day_end(last_day, entry.exchange.zone)
    return _per_venue(timeline.DELISTING, entry, at=at, reason=reason, segment=segment)


def suspension(
    entry: AboutInstrument,
    at: datetime,
    reason: str,
    until_close_on: date | None,
    resumes_at: datetime | None = None,
) -> list[Consequence]:
    """The close is left to the calendar, so that the suspension follows a later change of hours."""
    if until_close_on and not resumes_at:
        calendar = load_calendar(entry.exchange)
        for venue in entry.venue_codes:
            if (close := calendar.close_of(venue, until_close_on)) <= at:
                raise Refusal(
                    _("The suspension would end before it begins: %(venue)s closes at %(close)s.")
                    % {"venue": entry.exchange.venue(venue), "close": shown(close, entry)}
                )
    return _per_venue(timeline.SUSPENSION, entry, until_close_on, at=at, reason=reason, resumes_at=resumes_at)


def coupon(entry: AboutInstrument, first_day: date, last_day: date, rate: Decimal) -> Consequence:
    return Consequence(COUPON, entry.isin, {"name": entry.name, "from": first_day, "rate": rate}, last_day)


def liquidity_band(isin: str, band: int, at: datetime | str | None) -> Consequence:
    return Consequence(LIQUIDITY_BAND, isin, {"band": band, "at": at})


def mention(isin: str, name: str) -> Consequence:
    return Consequence(MENTION, isin, {"name": name})


def facts(effects: Iterable[Effect]) -> list[timeline.Fact]:
    return [timeline.Fact(e.type, e.sequence, e.thread, e.day, e.data) for e in effects]


def shown(moment: datetime, entry: Announcement | Effect) -> str:
    """A moment in exchange time, for a message."""
    local = moment.astimezone(entry.exchange.zone)
    return f"{german.short_date(local)} {german.clock_time(local)}"
