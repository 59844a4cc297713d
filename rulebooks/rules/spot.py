"""Spot trading against a specialist's binding quote."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import ClassVar

from rulebooks.rules.orders import Quote

__all__ = ["SpotTrading"]


@dataclass(frozen=True)
class SpotTrading:
    NAME: ClassVar[str] = "spot-trading"

    #: The shares for which the specialist must quote throughout.
    obliged: tuple[str, ...]
    target_value: Decimal
    bid_label: str
    ask_label: str
    price_flag: str

    def must_quote(self, isin: str) -> bool:
        return isin in self.obliged

    def maximum_size(self, price: Decimal) -> int:
        """The day's limit in pieces for a share on the obliged list, from the price when it is fixed."""
        return max(1, int((self.target_value / price).to_integral_value(ROUND_HALF_UP)))

    def is_eligible(
        self,
        *,
        asset_class: str,
        opening_auction_done: bool,
        indicative: Quote,
        spot: Quote | None,
        spot_volume: int,
        order_size: int,
        daily_maximum: int | None = None,
    ) -> bool:
        """`daily_maximum` is that of `maximum_size`, for a share on the obliged list."""
        return (
            asset_class == "share"
            and opening_auction_done
            and spot is not None
            and indicative.bid <= spot.bid <= spot.ask <= indicative.ask
            and 0 < order_size <= min(spot_volume, daily_maximum or spot_volume)
        )
