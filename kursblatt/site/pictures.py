"""The geometry of an instrument's two pictures. Across is in percent, so they fit any screen with text of one size."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from instruments import timeline
from instruments.timeline import Period
from journal.clock import BEGINNING, ONE_DAY

LANE, TOP = 52, 22
CHART_HEIGHT = 150


class Coupon(NamedTuple):
    first_day: date
    last_day: date
    rate: Decimal
    sequence: int


def _across(value: Any, start: Any, end: Any) -> float:
    return round(min(max((value - start) / (end - start), 0), 1) * 100, 3)


def timeline_picture(lanes: dict[str, list[Period]], at: datetime) -> dict[str, Any]:
    """One lane for each venue, from just before the first event to just after the last, with a mark at `at`."""
    edges = [
        at,
        *(
            period.valid_from
            for periods in lanes.values()
            for period in periods
            if period.valid_from != BEGINNING
        ),
    ]
    margin = max((max(edges) - min(edges)) / 14, timedelta(hours=12))
    start, end = min(edges) - margin, max(edges) + margin
    drawn = []
    for number, (name, periods) in enumerate(lanes.items()):
        # Suspensions come last, so that one too short to see is still drawn on top, as a line.
        ordered = sorted(periods, key=lambda period: period.status == timeline.SUSPENDED)
        spans = [
            (_across(p.valid_from, start, end), _across(p.valid_to or end, start, end), p) for p in ordered
        ]
        bars = [
            {"x": left, "width": max(round(right - left, 3), 0.01), "period": p} for left, right, p in spans
        ]
        drawn.append({"name": name, "y": TOP + LANE * number + 20, "bars": bars})
    mark = _across(at, start, end)
    return {
        "lanes": drawn,
        "height": TOP + LANE * len(drawn) + 22,
        "foot": TOP + LANE * len(drawn),
        "mark": mark,
        "anchor": "end" if mark > 75 else "start" if mark < 25 else "middle",
        "ticks": [(0, start, "start"), (50, start + (end - start) / 2, "middle"), (100, end, "end")],
    }


def coupon_picture(coupons: list[Coupon]) -> dict[str, Any]:
    """A column for each interest period, from the zero line to its rate."""
    start, end = coupons[0].first_day, max(coupon.last_day for coupon in coupons) + ONE_DAY
    rates = [Decimal(0), *(coupon.rate for coupon in coupons)]
    low, high = min(rates), max(rates)

    def height(rate: Decimal | int) -> float:
        return TOP + round(float((high - rate) / (high - low or 1)) * CHART_HEIGHT, 1)

    bars = []
    for coupon in coupons:
        left, right = _across(coupon.first_day, start, end), _across(coupon.last_day + ONE_DAY, start, end)
        top, bottom = sorted((height(coupon.rate), height(0)))
        box = {"x": left, "width": round(right - left, 3), "y": top, "height": max(bottom - top, 1)}
        bars.append({**box, "middle": round((left + right) / 2, 3), "coupon": coupon})
    return {
        "bars": bars,
        "zero": height(0),
        "height": TOP + CHART_HEIGHT + 24,
        "start": start,
        "end": end - ONE_DAY,
    }
