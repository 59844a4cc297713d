"""Order-to-trade ratios and the excessive usage fee."""

from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, NamedTuple

__all__ = [
    "BY_EXCHANGE",
    "CHANGE",
    "DELETION",
    "ENTRY",
    "EXECUTION",
    "KILL_SWITCH",
    "Fee",
    "Ratios",
    "Tally",
    "UsageLimits",
]

ENTRY = "entry"
CHANGE = "change"
DELETION = "deletion"
EXECUTION = "execution"
KILL_SWITCH = "kill"
BY_EXCHANGE = "exchange"

Volume = Decimal | int


@dataclass(slots=True)
class Tally:
    """One member's day in one instrument on one venue; or, for the fee, their whole day."""

    orders: int = 0
    order_volume: Volume = 0
    executions: int = 0
    executed_volume: Volume = 0
    fee_events: int = 0

    def count(self, event: str, volume: Volume, is_stop: bool = False, cause: str = "") -> None:
        """A change counts twice. `cause` is that of a deletion."""
        if event == EXECUTION:
            self.executions += 1
            self.executed_volume += volume
        elif not (event == DELETION and cause == KILL_SWITCH):
            weight = 2 if event == CHANGE else 1
            self.orders += weight
            self.order_volume += weight * volume
            if not is_stop and not (event == DELETION and cause == BY_EXCHANGE):
                self.fee_events += weight

    def add(self, other: "Tally") -> None:
        for name in self.__slots__:
            setattr(self, name, getattr(self, name) + getattr(other, name))


class Ratios(NamedTuple):
    """Both are None where nothing was executed."""

    by_count: Decimal | None
    by_volume: Decimal | None
    breach: bool


class Fee(NamedTuple):
    events: int
    allowed: int
    amount: Decimal


@dataclass(frozen=True)
class UsageLimits:
    """For a member with raised limits, use `dataclasses.replace`."""

    NAME: ClassVar[str] = "usage"

    count_limit: int
    volume_limit: int
    free_events: int
    events_per_execution: int
    fee_per_event: Decimal

    def ratios(self, tally: Tally) -> Ratios:
        if not tally.executions:
            return Ratios(None, None, tally.orders > self.count_limit)
        count = Decimal(tally.orders) / tally.executions - 1
        volume = Decimal(tally.order_volume) / tally.executed_volume - 1 if tally.executed_volume else None
        return Ratios(count, volume, count > self.count_limit or (volume or 0) > self.volume_limit)

    def fee(self, tally: Tally, waived: bool = False) -> Fee:
        allowed = self.events_per_execution * tally.executions
        is_free = waived or tally.fee_events <= self.free_events
        excess = 0 if is_free else max(0, tally.fee_events - allowed)
        return Fee(tally.fee_events, allowed, (excess * self.fee_per_event).quantize(Decimal("0.01")))
