"""Which broker keeps an instrument's order book on a day."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from calendar_app.calendar import Subject
from journal.clock import ONE_DAY
from journal.effects import Fact
from journal.models import Effect, Exchange
from journal.securities import PLURALS

ALLOCATION = "allocation"


def broker_text(broker: dict[str, Any], asset_class: str = "") -> str:
    """The name with the number for the asset class, or else with all numbers."""
    numbers = broker["numbers"]
    matching = [entry["number"] for entry in numbers if entry["label"] == PLURALS.get(asset_class)]
    parts = matching or [" – ".join(filter(None, [entry["label"], entry["number"]])) for entry in numbers]
    return f"{broker['name']} ({'; '.join(parts)})" if parts else broker["name"]


class Allocations:
    """The allocations in force on a day, from standing effects of type `ALLOCATION`."""

    def __init__(self, effects: Iterable[Effect | Fact], day: date) -> None:
        text = day.isoformat()
        self.in_force = [
            effect
            for effect in effects
            if effect.data["valid_from"] <= text <= (effect.data["valid_until"] or text)
        ]

    def brokers(self, venue: str, subject: Subject) -> list[dict[str, Any]]:
        """Usually one broker; several if the instrument's class is unknown and they share the classes.

        A later allocation outranks an earlier one. Within one, a named ISIN outranks a class, and a class
        outranks "all books".
        """
        ranked = [
            ((data["valid_from"], effect.thread, fit), data)
            for effect in self.in_force
            if (data := effect.data)["venue"] == venue and (fit := self._fit(data, subject))
        ]
        best = max((rank for rank, _data in ranked), default=None)
        return [data["broker"] for rank, data in ranked if rank == best]

    @staticmethod
    def _fit(data: dict[str, Any], subject: Subject) -> int:
        if subject.isin in data["isins"]:
            return 3
        if data["segment"] and subject.segment not in ("", data["segment"]):
            return 0
        if data["asset_classes"]:
            return 2 if subject.asset_class in data["asset_classes"] else 0 if subject.asset_class else 1
        return 0 if data["isins"] else 1


def ending_allocations(exchange: Exchange, today: date, until: date) -> list[tuple[date, str]]:
    """The last days, up to `until`, after which a venue has no allocation."""
    effects = list(exchange.effects.filter(type=ALLOCATION).standing())
    ends = {
        (date.fromisoformat(e.data["valid_until"]), e.data["venue"]) for e in effects if e.data["valid_until"]
    }
    return sorted(
        (last_day, venue)
        for last_day, venue in ends
        if today - (until - today) <= last_day <= until
        and not any(
            e.data["venue"] == venue for e in Allocations(effects, max(today, last_day + ONE_DAY)).in_force
        )
    )
