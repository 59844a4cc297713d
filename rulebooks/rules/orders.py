"""When a quote triggers an order. Kursblatt keeps no order book: the engine brings its own orders."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

__all__ = ["Order", "OrderType", "Quote", "is_triggered", "stop_reached", "trailed_stop"]


class Quote(NamedTuple):
    bid: Decimal
    ask: Decimal


class OrderType(StrEnum):
    MARKET = "market"
    LIMIT_BUY = "limit-buy"
    LIMIT_SELL = "limit-sell"
    STOP_LOSS = "stop-loss"
    STOP_LOSS_LIMIT = "stop-loss-limit"
    TRAILING_STOP = "trailing-stop"
    STOP_BUY = "stop-buy"
    STOP_BUY_LIMIT = "stop-buy-limit"
    ONE_CANCELS_OTHER = "one-cancels-other"


_STOP_BUYS = (OrderType.STOP_BUY, OrderType.STOP_BUY_LIMIT)


@dataclass(frozen=True)
class Order:
    """A trailing stop keeps `distance` below the bid: an amount, or with `in_percent` a percentage."""

    type: OrderType
    limit: Decimal | None = None
    stop: Decimal | None = None
    distance: Decimal | None = None
    in_percent: bool = False

    def __post_init__(self) -> None:
        kind = OrderType(self.type)
        both = kind == OrderType.ONE_CANCELS_OTHER
        needed = {
            "limit": both or "limit" in kind,
            "stop": both or "stop" in kind,
            "distance": "trailing" in kind,
        }
        for name, is_needed in needed.items():
            if is_needed == (getattr(self, name) is None):
                raise ValueError(f"A {kind} order {'needs a' if is_needed else 'has no'} {name}.")


def stop_reached(order: Order, quote: Quote) -> bool:
    if order.stop is None:
        return False
    return quote.ask >= order.stop if order.type in _STOP_BUYS else quote.bid <= order.stop


def _limit_met(order: Order, quote: Quote) -> bool:
    if order.limit is None:
        return True
    is_buy = order.type in (OrderType.LIMIT_BUY, *_STOP_BUYS)
    return quote.ask <= order.limit if is_buy else quote.bid >= order.limit


def is_triggered(order: Order, quote: Quote) -> bool:
    """Whether the quote makes the order ask for execution."""
    if order.type == OrderType.ONE_CANCELS_OTHER:
        return stop_reached(order, quote) or _limit_met(order, quote)
    return (order.stop is None or stop_reached(order, quote)) and _limit_met(order, quote)


def trailed_stop(order: Order, quote: Quote) -> Decimal | None:
    """The order's stop after this quote. A trailing stop follows a rising bid and never falls."""
    if order.distance is None or order.stop is None:
        return order.stop
    distance = quote.bid * order.distance / 100 if order.in_percent else order.distance
    return max(order.stop, quote.bid - distance)
