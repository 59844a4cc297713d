"""The table of instruments, also in the form of Xetra's public list."""

import re
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from instruments import effects, timeline
from instruments.models import Instrument, InstrumentLine, InstrumentList
from instruments.tables.common import ISIN, NAME
from journal.clock import day_of, day_start, from_iso, to_iso
from journal.errors import Refusal, validate
from journal.models import Effect
from journal.securities import PLURALS, AssetClass, read_isin
from journal.tables.declaration import Column, Outcome, Row, Table

_CLASSES = {
    text.casefold(): choice.value
    for choice in AssetClass
    for text in (choice.value, choice.label, PLURALS[choice])
} | {
    "cs": "share",
    "stock": "share",
    "depositary receipt": "depositary-receipt",
    "fun": "fund",
    "war": "warrant",
    "sr": "other",
}
_QUOTATIONS = {
    **dict.fromkeys(
        ("stück", "stueck", "piece", "pieces", "shares", "units"), Instrument.Quotation.PIECE.value
    ),
    **dict.fromkeys(("prozent", "percent", "%"), Instrument.Quotation.PERCENT.value),
}


def _choice(text: str, choices: dict[str, str], names: str) -> str:
    if text.casefold() not in choices:
        raise Refusal(_("“%(text)s” is none of: %(known)s.") % {"text": text, "known": names})
    return choices[text.casefold()]


def _band(text: str) -> int | None:
    if match := re.fullmatch(r"(?:ESMA_)?(?:LB ?)?([1-6])(?:[.,]0+)?", text, re.IGNORECASE):
        return int(match[1])
    raise Refusal(_("“%(text)s” is not a liquidity band from 1 to 6.") % {"text": text})


def _wkn(text: str) -> str:
    """Xetra pads it to nine characters; the bulletin sets a space in the middle."""
    compact = text.replace(" ", "").upper()
    return compact.removeprefix("000") if len(compact) == 9 else compact


class InstrumentsTable(Table[InstrumentList]):
    columns = (
        ISIN,
        NAME,
        Column("wkn", ("WKN",), required=False),
        Column("symbol", ("Kürzel", "Symbol", "Mnemonic", "Ticker"), required=False),
        Column("asset_class", ("Art", "Gattung", "Instrument Type", "Type", "Asset class"), required=False),
        Column("home_market", ("Heimatmarkt", "Home market"), required=False),
        Column("band", ("Liquiditätsband", "Liquidity band"), required=False),
        Column("xetra_band", ("Tick Size Band",), required=False),
        Column("quotation", ("Notierung", "Quotation", "Unit of Quotation"), required=False),
        Column("issuer", ("Emittent", "Issuer"), required=False),
        Column("lei", ("LEI",), required=False),
    )
    is_fallback = True

    def line(self, row: Row) -> InstrumentLine:
        line = InstrumentLine(
            isin=row.read("isin", read_isin), name=row["name"], wkn=_wkn(row["wkn"]), issuer=row["issuer"]
        )
        line.symbol, line.home_market, line.lei = (
            row[key].upper() for key in ("symbol", "home_market", "lei")
        )
        if row["asset_class"]:
            line.asset_class = row.read("asset_class", _choice, _CLASSES, ", ".join(AssetClass.labels))
        if row["quotation"]:
            line.quotation = row.read(
                "quotation", _choice, _QUOTATIONS, ", ".join(Instrument.Quotation.labels)
            )
        # Xetra's other bands name ladders of its own, which say nothing about liquidity.
        if key := "band" if row["band"] else "xetra_band" if row["xetra_band"].startswith("ESMA_LB") else "":
            line.band = row.read(key, _band)
        start = to_iso(day_start(self._day(row), row.exchange.zone), row.exchange.zone)
        line.events = row.events or [
            {"type": timeline.LISTING, "venue": venue, "segment": row.segment, "at": start}
            for venue in row.venues
        ]
        validate(line)
        return line

    def _day(self, row: Row) -> date:
        """On a day without an open edition the announcement day lies ahead, but the list applies at once."""
        return min(row.day, day_of(timezone.now(), row.exchange.zone))

    def read(self, row: Row) -> Outcome:
        line, outcome = self.line(row), Outcome()
        known = list(row.exchange.effects.filter(key=line.isin).standing())
        line.events = [event for event in line.events if self._is_news(event, known, row, outcome)]
        start = day_start(self._day(row), row.exchange.zone)
        bands = [
            (from_iso(e.data["at"]), e.sequence, e.data["band"])
            for e in known
            if e.type == effects.LIQUIDITY_BAND
        ]
        if (
            line.band
            == max((band for band in bands if band[0] and band[0] <= start), default=(0, 0, None))[2]
        ):
            line.band = None
        master = (
            row.exchange.instruments.select_related("issuer").filter(isin=line.isin).first()
            if known
            else None
        )
        is_same = master and all(
            getattr(line, name) in ("", str(getattr(master, name))) for name in effects.MASTER_FACTS
        )
        if is_same and not line.events and not line.band:
            return outcome
        facts = {name: getattr(line, name) for name in ("isin", "band", *effects.MASTER_FACTS)}
        drafted = InstrumentLine.objects.filter(
            announcement__exchange=row.exchange, announcement__record=None, **facts
        )
        if twin := next((other for other in drafted if other.events == line.events), None):
            outcome.drafts.append(twin.announcement)
        else:
            outcome.line = line
        return outcome

    def _is_news(self, event: dict[str, Any], known: list[Effect], row: Row, outcome: Outcome) -> bool:
        """The opening stock lists only what was never listed. It must not bring back what was delisted."""
        here = [effect for effect in known if effect.data.get("venue") == event["venue"]]
        if row.events:
            return not any(e.type == event["type"] and e.data["at"] == event["at"] for e in here)
        start = from_iso(event["at"])
        assert start is not None
        if any(fact.type == timeline.DELISTING and fact.at <= start for fact in effects.facts(here)):
            outcome.notes.append(
                _("%(isin)s was delisted on %(venue)s before. The opening stock does not list it again.")
                % {"isin": known[0].key, "venue": row.exchange.venue(event["venue"])}
            )
            return False
        return not any(effect.type == timeline.LISTING for effect in here)

    def entry(self, row: Row) -> InstrumentList:
        return InstrumentList(exchange=row.exchange, valid_from=self._day(row))
