"""The allocation of order books (Skontren), which decides the broker that a section names."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from instruments.brokers import ALLOCATION, broker_text
from instruments.models import AllocationLine, BrokerAllocation
from journal import blocks, german
from journal.errors import Refusal
from journal.phrases import in_segment, on_venues
from journal.registry import Consequence, NoticeKind, lines_of, register
from journal.securities import PLURALS, isins_in


def _broker(line: AllocationLine) -> dict[str, Any]:
    line.clean()
    return {"name": line.printed_broker["name"], "numbers": line.printed_broker["numbers"]}


@register
class BrokerAllocations(NoticeKind[BrokerAllocation]):
    slug = "broker-allocations"
    model = BrokerAllocation
    category = 5
    lines = {"shares": AllocationLine}

    def complete_copy(self, copy: BrokerAllocation, original: BrokerAllocation) -> None:
        """It names each broker as it is now."""
        for line in lines_of(copy, AllocationLine):
            line.printed_broker = {}

    def check(self, entry: BrokerAllocation) -> None:
        shares = lines_of(entry, AllocationLine)
        if not shares:
            raise Refusal(_("Name at least one broker."))
        taken: set[str] = set()
        for line in shares:
            if line.broker.exchange_id != entry.exchange_id:
                raise Refusal(_("%(broker)s is a broker of another exchange.") % {"broker": line.broker})
            if unknown := set(line.asset_classes) - PLURALS.keys():
                raise Refusal(_("Unknown asset class: %(name)s.") % {"name": ", ".join(sorted(unknown))})
            books = {*line.asset_classes, *isins_in(line.isins)}
            if twice := sorted(PLURALS.get(book, book) for book in books & taken):
                raise Refusal(_("Allocated twice: %(books)s.") % {"books": ", ".join(twice)})
            taken |= books

    def effects(self, entry: BrokerAllocation) -> Iterator[Consequence]:
        terms = {name: getattr(entry, name) for name in ("segment", "valid_from", "valid_until")}
        for line in lines_of(entry, AllocationLine):
            books = {
                "asset_classes": line.asset_classes,
                "isins": isins_in(line.isins),
                "broker": _broker(line),
            }
            for venue in entry.venues:
                yield Consequence(ALLOCATION, data={"venue": venue, **terms, **books}, day=entry.valid_until)

    def last_printed_on(self, entry: BrokerAllocation, announced_on: date) -> date:
        return entry.valid_from

    def title(self, entry: BrokerAllocation) -> str:
        return "Zuweisung von Skontren"

    def summary(self, entry: BrokerAllocation) -> str:
        names = dict.fromkeys(_broker(line)["name"] for line in lines_of(entry, AllocationLine))
        start = german.short_date(entry.valid_from)
        return f"{self.title(entry)} {on_venues(entry)} ab {start}: {german.series(names)}"

    def text(self, entry: BrokerAllocation) -> Iterator[blocks.Block]:
        period = f"ab dem {german.long_date(entry.valid_from)}"
        if entry.valid_until:
            period += f" und befristet bis zum Ablauf des {german.long_date(entry.valid_until)}"
        yield blocks.paragraph(
            f"Die Skontren der{in_segment(entry.segment)} {on_venues(entry)} gehandelten Wertpapiere "
            f"sind {period} so verteilt:"
        )
        shares = lines_of(entry, AllocationLine)
        everything = "alle Wertpapiere" if len(shares) == 1 else "alle übrigen Wertpapiere"
        rows = [
            [
                broker_text(_broker(line)),
                ", ".join([*(PLURALS[name] for name in line.asset_classes), *isins_in(line.isins)])
                or everything,
            ]
            for line in shares
        ]
        yield blocks.table(
            [entry.exchange.venue(entry.venues[0]).get_broker_role_display(), "Skontren"], rows
        )
        rank = (
            "Einzeln genannte Wertpapiere gehen ihrer Gattung vor. "
            if any(share.isins for share in shares)
            else ""
        )
        yield blocks.paragraph(
            f"{rank}Die Verteilung gilt auch für Skontren, die in dieser Zeit hinzukommen."
        )
        if entry.immediately_enforceable:
            yield blocks.paragraph("Diese Entscheidung ist auf Anordnung sofort vollziehbar.")
