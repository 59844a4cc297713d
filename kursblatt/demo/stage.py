"""Plays announcements on a clock of its own, through the same operations as the desk."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from stdnum import isin

from instruments.master_data import KnownInstrument
from instruments.models import Listing
from instruments.models.master import InstrumentFacts
from journal.actions.draft import save_draft
from journal.actions.release import release
from journal.actors import Actor
from journal.clock import moment_on
from journal.models import Announcement, Exchange, Line, Record

ACTOR = Actor("(demo)")
BOTH_VENUES = ["parkett", "direkt"]

#: A story is a generator. It yields the day and time that it waits for, and goes on once that has come.
Story = Iterator[tuple[int, str]]


@dataclass
class Stage:
    """What the stories share: the exchange, its days, and the simulated time."""

    exchange: Exchange
    #: The trading days of the story. Day 0 is the first; `days[today]` is the first still open.
    days: list[date]
    today: int
    now: datetime
    instrument_count: int = 0

    def at(self, day: int, clock: str) -> datetime:
        return moment_on(self.days[day], time.fromisoformat(clock), self.exchange.zone)

    def instrument(self, issuer: str, name: str, asset_class: str) -> KnownInstrument:
        """Make up an instrument. Nothing is stored until a listing states its facts."""
        self.instrument_count += 1
        stem = f"DE000MUS{self.instrument_count:03}"
        return KnownInstrument(
            isin=stem + isin.calc_check_digit(stem),
            name=name,
            issuer=issuer,
            asset_class=asset_class,
            home_market="DE",
            quotation="percent" if asset_class == "bond" else "piece",
        )

    def listed(self, name: str, segment: str) -> KnownInstrument:
        """A share that has been listed from the first day."""
        share = self.instrument(name, name, "share")
        self.announce(Listing, of=share, segment=segment, listed_on=self.days[0])
        return share

    def draft(self, model: type[Announcement], lines: Iterable[Line] = (), /, **fields: Any) -> Announcement:
        """Save a draft. `of=instrument` fills in the instrument and, unless given, both venues."""
        if instrument := fields.pop("of", None):
            facts = instrument._asdict() if issubclass(model, InstrumentFacts) else {"isin": instrument.isin}
            fields = {**facts, "venues": BOTH_VENUES, **fields}
        return save_draft(model(exchange=self.exchange, **fields), ACTOR, lines)

    def release(self, draft: Announcement) -> Record:
        return release([draft], ACTOR, self.now)[0].record

    def announce(self, model: type[Announcement], lines: Iterable[Line] = (), /, **fields: Any) -> Record:
        """Draft and release in one step."""
        return self.release(self.draft(model, lines, **fields))
