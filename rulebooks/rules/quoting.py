"""Trading on request for quote, as on Quotrix: volumes, the duty to quote, and deadlines."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import ClassVar, Literal

from calendar_app.calendar import Calendar
from calendar_app.settlement import next_settlement_day
from journal.clock import day_of, moment_on
from rulebooks.rules.ticks import MissingFact

__all__ = ["GroupVolume", "Guarantees", "Quoting", "Request"]


@dataclass(frozen=True)
class GroupVolume:
    reference_open: Decimal
    reference_closed: Decimal


@dataclass(frozen=True)
class Guarantees:
    NAME: ClassVar[str] = "guaranteed-volumes"

    groups: dict[str, GroupVolume]

    def volume(self, group: str, reference_market_open: bool) -> Decimal:
        """In euros, per trade."""
        if group not in self.groups:
            raise MissingFact(f"No guaranteed volume is announced for the group “{group}”.")
        volumes = self.groups[group]
        return volumes.reference_open if reference_market_open else volumes.reference_closed


@dataclass(frozen=True)
class Request:
    """A request for a quote, and the state of the market when it came."""

    at: datetime
    volume: Decimal
    guaranteed_volume: Decimal
    reference_opens_at: datetime | None = None
    #: The reference market's halts as start and end; one that is still running has no end.
    reference_halts: tuple[tuple[datetime, datetime | None], ...] = ()
    system_failure: bool = False
    suspected_abuse: bool = False
    abnormal_market: bool = False


@dataclass(frozen=True)
class Quoting:
    """Time limits include their last instant."""

    NAME: ClassVar[str] = "quoting"

    minutes_before_opening: int
    minutes_after_opening: int
    minutes_after_halt: int
    answer_rate: Decimal
    quote_seconds: int
    step_back_seconds: int
    volume_multiple: int
    halt_seconds: int
    run_off_minutes: int
    longest_order_days: int
    mistrade_report_by: time
    mistrade_confirm_minutes: int

    def must_quote(self, request: Request) -> bool:
        at = request.at
        opening = request.reference_opens_at
        before = timedelta(minutes=self.minutes_before_opening)
        after = timedelta(minutes=self.minutes_after_opening)
        pause = timedelta(minutes=self.minutes_after_halt)
        return not (
            request.volume > request.guaranteed_volume
            or (opening is not None and opening - before <= at <= opening + after)
            or any(
                start <= at and (end is None or at <= end + pause) for start, end in request.reference_halts
            )
            or request.system_failure
            or request.suspected_abuse
            or request.abnormal_market
        )

    def meets_answer_rate(self, month: Iterable[tuple[Request, bool]]) -> bool:
        """From a month's requests and whether each was answered. Only those that carry the duty count."""
        answers = [answered for request, answered in month if self.must_quote(request)]
        return sum(answers) * 100 >= self.answer_rate * len(answers)

    def quote_binds(self, quoted_at: datetime, accepted_at: datetime) -> bool:
        return 0 <= (accepted_at - quoted_at).total_seconds() <= self.quote_seconds

    def may_step_back(
        self,
        accepted_at: datetime,
        at: datetime,
        market_changed: bool = False,
        suspected_manipulation: bool = False,
    ) -> bool:
        in_time = 0 <= (at - accepted_at).total_seconds() <= self.step_back_seconds
        return in_time and (market_changed or suspected_manipulation)

    def first_excess_trade(self, volumes: Iterable[Decimal], guaranteed_volume: Decimal) -> int | None:
        """Of one quote's trades (buys positive, sells negative), the first that the market maker may leave.

        It may leave the later ones too, and trading then halts for up to `halt_seconds`.
        """
        net = Decimal(0)
        for position, volume in enumerate(volumes):
            net += volume
            if abs(net) > self.volume_multiple * guaranteed_volume:
                return position
        return None

    def works_off(self, received_at: datetime, at: datetime, closes_at: datetime) -> bool:
        """Whether a request may still be answered at `at`. One received after the close never may."""
        return received_at < closes_at and at <= closes_at + timedelta(minutes=self.run_off_minutes)

    def last_order_day(self, entered_on: date, validity: date | Literal["day", "open"]) -> date:
        latest = min(entered_on + timedelta(days=self.longest_order_days), date(entered_on.year, 12, 31))
        if validity == "day":
            wanted = entered_on
        elif validity == "open":
            wanted = latest
        else:
            wanted = validity
        if wanted < entered_on:
            raise ValueError(f"An order entered on {entered_on} cannot end on {wanted}.")
        return min(wanted, latest)

    def mistrade_deadlines(
        self, calendar: Calendar, venue: str, traded_at: datetime
    ) -> tuple[datetime, datetime]:
        """By when a mistrade must be reported, and by when the report must be confirmed."""
        day = next_settlement_day(calendar, venue, day_of(traded_at, calendar.zone))
        report_by = moment_on(day, self.mistrade_report_by, calendar.zone)
        return report_by, report_by + timedelta(minutes=self.mistrade_confirm_minutes)
