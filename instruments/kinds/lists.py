"""Lists of instruments: master data, liquidity bands and the opening stock."""

from collections.abc import Iterator
from datetime import datetime

from django.utils.translation import gettext as _

from instruments import effects
from instruments.models import InstrumentLine, InstrumentList
from instruments.tables.lists import InstrumentsTable
from journal import german
from journal.clock import day_of, day_start
from journal.errors import Refusal
from journal.registry import Consequence, Kind, lines_of, register
from journal.sections import NOTICES


@register
class InstrumentLists(Kind[InstrumentList]):
    slug = "instruments"
    model = InstrumentList
    section = NOTICES
    lines = {"instruments": InstrumentLine}
    table = InstrumentsTable()

    def complete(self, entry: InstrumentList, now: datetime) -> None:
        entry.valid_from = entry.valid_from or day_of(now, entry.exchange.zone)

    def check(self, entry: InstrumentList) -> None:
        if not InstrumentLine.objects.filter(announcement=entry).exists():
            raise Refusal(_("Name at least one instrument."))

    def effects(self, entry: InstrumentList) -> Iterator[Consequence]:
        assert entry.valid_from is not None
        for line in lines_of(entry, InstrumentLine):
            facts = {name: value for name in effects.MASTER_FACTS if (value := getattr(line, name))}
            yield Consequence(effects.MASTER_DATA, line.isin, facts)
            if line.band:
                yield effects.liquidity_band(
                    line.isin, line.band, day_start(entry.valid_from, entry.exchange.zone)
                )
            for event in line.events:
                data = {name: event[name] for name in ("venue", "segment", "at")}
                yield Consequence(event["type"], line.isin, {**data, "name": line.name, "reason": ""})

    def summary(self, entry: InstrumentList) -> str:
        lines = lines_of(entry, InstrumentLine)
        what = (
            f"{lines[0].name} ({lines[0].isin})"
            if len(lines) == 1
            else f"{german.number(len(lines))} Wertpapiere"
        )
        venues = entry.exchange.venue_names([event["venue"] for line in lines for event in line.events])
        return f"Stammdaten: {what}" + (f", mit Notierung auf {german.series(venues)}" if venues else "")
