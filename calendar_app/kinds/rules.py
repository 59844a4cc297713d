"""Rules that hold from a day on: trading hours, evening rules and settlement cycles."""

from collections.abc import Iterator
from datetime import date
from typing import Any, TypeVar

from calendar_app import calendar
from calendar_app.models import DatedRule, EveningRule, SettlementCycle, TradingHours
from journal import blocks, german
from journal.registry import Consequence, NoticeKind, register

D = TypeVar("D", bound=DatedRule)


class DatedRuleKind(NoticeKind[D]):
    category = 7
    effect_type: str
    parameters: tuple[str, ...]

    def effects(self, entry: D) -> Iterator[Consequence]:
        values: dict[str, Any] = {name: getattr(entry, name) for name in ("valid_from", *self.parameters)}
        for venue in entry.venue_codes:
            yield Consequence(self.effect_type, getattr(entry, "isin", ""), {"venue": venue, **values})

    def last_printed_on(self, entry: D, announced_on: date) -> date:
        return entry.valid_from or announced_on

    def subject(self, entry: D) -> str:
        return german.series(entry.exchange.venue_names(entry.venue_codes))

    def opening(self, entry: D) -> str:
        return f"Ab dem {german.long_date(entry.valid_from)}" if entry.valid_from else "Bis auf Weiteres"


@register
class TradingHoursKind(DatedRuleKind[TradingHours]):
    slug = "trading-hours"
    model = TradingHours
    effect_type = calendar.HOURS
    parameters = ("scope", "opens", "closes", "valid_until")

    def title(self, entry: TradingHours) -> str:
        return "Handelszeiten"

    def text(self, entry: TradingHours) -> Iterator[blocks.Block]:
        until = f" bis einschließlich {german.long_date(entry.valid_until)}" if entry.valid_until else ""
        yield blocks.paragraph(f"{self.opening(entry)}{until} gilt an Handelstagen die folgende Handelszeit:")
        hours = f"{german.clock_time(entry.opens)} bis {german.clock_time(entry.closes)} Uhr"
        yield blocks.table(
            ["Handelssystem", "Gilt für", "Handelszeit"],
            [[self.subject(entry), entry.scope_name or "alle Wertpapiere", hours]],
        )


@register
class EveningRuleKind(DatedRuleKind[EveningRule]):
    slug = "evening-rules"
    model = EveningRule
    effect_type = calendar.EVENING_RULE
    parameters = ("suspensions_from", "next_day_from", "legal_basis")

    def title(self, entry: EveningRule) -> str:
        return "Regeln für den Abendhandel"

    def text(self, entry: EveningRule) -> Iterator[blocks.Block]:
        yield blocks.paragraph(f"{self.opening(entry)} gilt im Abendhandel:")
        rules = {
            "Aussetzung am letzten Handelstag „cum“ ab": entry.suspensions_from,
            "Geschäfte zählen zum nächsten Handelstag nach": entry.next_day_from,
        }
        rows = [[rule, f"{german.clock_time(at)} Uhr" if at else "entfällt"] for rule, at in rules.items()]
        yield blocks.table(["Regel", "Uhrzeit"], rows)


@register
class SettlementCycleKind(DatedRuleKind[SettlementCycle]):
    slug = "settlement-cycles"
    model = SettlementCycle
    effect_type = calendar.CYCLE
    parameters = ("days",)

    def title(self, entry: SettlementCycle) -> str:
        return f"Erfüllungsfrist T+{entry.days}"

    def text(self, entry: SettlementCycle) -> Iterator[blocks.Block]:
        when = f"am {entry.days}. Erfüllungstag nach dem Handelstag" if entry.days else "am Handelstag selbst"
        yield blocks.paragraph(
            f"{self.opening(entry)} geschlossene Geschäfte sind {when} zu erfüllen (T+{entry.days})."
        )
