"""Coupon dates in the bulletin's notation: "17.05. gjz.", "17.05. hj.", "15. M/J/S/D" or "01. mtl."."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.german import MONTHS

#: Months between two coupons: ganzjährig (in both spellings), halbjährlich, vierteljährlich.
_STEPS = {"gjz": 12, "gzj": 12, "hj": 6, "vj": 3}


@dataclass(frozen=True)
class CouponDates:
    day: int
    months: tuple[int, ...]

    def after(self, day: date) -> date:
        """The first coupon date after `day`. In a month that is too short it is the last day."""
        dates = (
            date(year, month, min(self.day, monthrange(year, month)[1]))
            for year in (day.year, day.year + 1)
            for month in self.months
        )
        return min(each for each in dates if each > day)


def _every(step: int, month: int) -> tuple[int, ...]:
    """The months of a year that are `step` apart and include `month`."""
    return tuple(range((month - 1) % step + 1, 13, step))


def read_coupon_dates(text: str) -> CouponDates:
    day = 0
    months: tuple[int, ...] = ()
    if (match := re.fullmatch(r"(\d\d?)\.(\d\d?)\. ?(gjz|gzj|hj|vj)\.?", text)) and 1 <= int(match[2]) <= 12:
        if int(match[1]) <= monthrange(2000, int(match[2]))[1]:
            day = int(match[1])
            months = _every(_STEPS[match[3]], int(match[2]))
    elif match := re.fullmatch(r"(\d\d?)\. ?mtl\.?", text):
        day = int(match[1])
        months = _every(1, 1)
    elif match := re.fullmatch(r"(\d\d?)\. ?([A-Z]/[A-Z](?:/[A-Z]/[A-Z])?)", text):
        # Evenly spaced months are told apart by their initials, although single months are not.
        initials = match[2].split("/")
        cycles = (_every(12 // len(initials), first) for first in range(1, 7))
        day = int(match[1])
        months = next(
            (
                cycle
                for cycle in cycles
                if sorted(MONTHS[month - 1][0] for month in cycle) == sorted(initials)
            ),
            (),
        )
    if not months or not 1 <= day <= 31:
        raise Refusal(
            _("“%(text)s” is not a coupon date such as “17.05. gjz.”, “17.05. hj.” or “15. M/J/S/D”.")
            % {"text": text}
        )
    return CouponDates(day, months)
