"""The sections whose entries are more than the content of one record."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from calendar_app.calendar import EVENING_RULE
from calendar_app.loader import calendar_of
from instruments import timeline
from instruments.admission import admission_of
from instruments.names import with_issuer
from journal.chunks import chunked
from journal.clock import day_end, day_start, to_iso
from journal.effects import Fact
from journal.models import Effect, Record
from journal.sections import Entry, Printing, Section


def _delisted(printing: Printing, isins: set[str]) -> set[tuple[str, str]]:
    """Of these ISINs, venue and ISIN where the edition's whole day lies after a delisting."""
    books: dict[tuple[str, str], list[Fact]] = defaultdict(list)
    for batch in chunked(isins):
        for effect in printing.effects(timeline.LISTING, timeline.DELISTING).filter(key__in=batch):
            books[effect.data["venue"], effect.key].append(effect.fact)
    start = day_start(printing.day, printing.exchange.zone)
    end = day_end(printing.day, printing.exchange.zone)
    return {
        key
        for key, known in books.items()
        for period in timeline.periods_of(admission_of(known), [])
        if period.status == timeline.DELISTED and period.since <= start and (period.until or end) >= end
    }


class InstrumentSection(Section):
    """It has no heading for each issuer, so an entry's name begins with its issuer."""

    def entry(self, record: Record, printing: Printing) -> Entry:
        entry = super().entry(record, printing)
        return entry | {"name": with_issuer(entry["name"], entry.get("issuer", ""))}


class SuspensionSection(Section):
    """One row per suspension, from whatever kind of announcement, with its resumption beside it.

    A suspension that is resumed at different times on its venues gets a row for each.
    """

    def entries(self, printing: Printing, kinds: Iterable[str]) -> list[Entry]:
        # Every suspension ever is looked at, so only the few facts that decide are read for it.
        columns = ("sequence", "thread", "key", "day", "record__announced_on")
        resumptions = {
            (row.data["suspension"], row.key, row.data["venue"]): row
            for row in printing.effects(timeline.RESUMPTION).values_list("data", *columns, named=True)
        }
        halts = printing.effects(timeline.SUSPENSION)
        printed = {}
        for halt in halts.values_list(
            "pk", "data", *columns, "record__kind", "record__last_printed_on", named=True
        ):
            resumption = resumptions.get((halt.thread, halt.key, halt.data["venue"]))
            resumes_at = timeline.resumption_time(halt.data, resumption.data if resumption else None)
            is_new = any(
                each.record__announced_on > printing.previous_day for each in (halt, resumption) if each
            )
            last_day = self._last_day(halt, resumes_at)
            if is_new or last_day is None or last_day >= printing.day:
                printed[halt.pk] = resumes_at, is_new, resumption and resumption.sequence
        rows: dict[tuple[Any, ...], Entry] = {}
        due = [effect for keys in chunked(printed) for effect in halts.filter(pk__in=keys)]
        delisted = _delisted(printing, {effect.key for effect in due})
        for effect in due:
            resumes_at, is_new, resumed_by = printed[effect.pk]
            if not is_new and (effect.data["venue"], effect.key) in delisted:
                continue
            key = (effect.sequence, effect.key, resumes_at)
            row = rows[key] = rows.get(key) or self._row(effect, resumes_at)
            row["venues"].append(effect.data["venue"])
            row["is_new"] |= is_new
            row["resumption"] = resumed_by or row["resumption"]
        return sorted(rows.values(), key=lambda row: row["starts_at"])

    def _last_day(self, halt: Any, resumes_at: str | None) -> date | None:
        # Only a suspension's own record leaves the last day open, so a day set there is the staff's choice.
        if halt.record__kind == self.slug and halt.record__last_printed_on:
            return halt.record__last_printed_on
        return date.fromisoformat(resumes_at[:10]) if resumes_at else halt.day

    def _row(self, effect: Effect, resumes_at: str | None) -> Entry:
        return {
            "sequence": effect.sequence,
            "announced_on": effect.record.announced_on.isoformat(),
            "venues": [],
            "is_new": False,
            "isin": effect.key,
            "name": effect.data["name"],
            "starts_at": effect.data["at"],
            "until_close_on": effect.day and effect.day.isoformat(),
            "resumes_at": resumes_at,
            "resumption": None,
            "reason": effect.data["reason"],
            "brokers": effect.record.data["content"].get("brokers", {}),
        }


class EveningSection(InstrumentSection):
    def entries(self, printing: Printing, kinds: Iterable[str]) -> list[Entry]:
        calendar = calendar_of(printing.journal).planned
        found = super().entries(printing, kinds)
        for entry in found:
            day = date.fromisoformat(entry["suspended_on"])
            venues = entry["venues"]
            announced = datetime.fromisoformat(entry["starts_at"])
            start = min(calendar.evening_start(venue, day) or announced for venue in venues)
            close = max(calendar.close_of(venue, day) for venue in venues)
            entry["starts_at"] = to_iso(start, calendar.zone)
            entry["ends_at"] = to_iso(close, calendar.zone)
            entry["is_void"] = close <= start or not any(
                calendar.is_trading_day(day, venue) for venue in venues
            )
            entry["legal_basis"] = (calendar.rule(EVENING_RULE, venues[0], day) or {}).get("legal_basis", "")
        return found

    def entry(self, record: Record, printing: Printing) -> Entry:
        starts = (fact.data["at"] for fact in record.facts() if fact.type == timeline.EVENING_SUSPENSION)
        return {**super().entry(record, printing), "starts_at": min(starts)}


SUSPENSIONS = SuspensionSection("suspensions", "Aussetzungen und Wiederaufnahmen", 20)
EVENING_SUSPENSIONS = EveningSection(
    "evening-suspensions", "Aussetzungen im Abendhandel", 70, ("suspended_on",)
)
