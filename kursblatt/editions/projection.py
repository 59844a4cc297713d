"""Closed editions against the journal: a release must not contradict them, and `verify` checks them."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.utils.translation import gettext as _

from calendar_app.calendar import EFFECT_TYPES, Calendar
from journal import chain, german
from journal.clock import days_of_year
from journal.errors import Caution, Refusal
from journal.models import Exchange
from journal.projections import Change, Projection, register
from kursblatt.editions.checking import Opened, open_seal
from kursblatt.editions.models import Edition, Printout, Rendition, Sealed
from kursblatt.editions.schedule import edition_calendar
from kursblatt.editions.volumes import split_off
from kursblatt.jobs.running import owe


def _numbers(calendar: Calendar, year: int) -> dict[date, int]:
    trading = filter(calendar.is_trading_day, days_of_year(year))
    return {day: number for number, day in enumerate(trading, 1)}


def _opened(file: Sealed) -> Opened | None:
    pdf = bytes(file.pdf)
    return open_seal(pdf) if chain.digest(pdf) == file.pdf_hash else None


@register
class ClosedEditions(Projection):
    position = 15

    def apply(self, change: Change) -> Iterable[Caution]:
        if change.touching(*EFFECT_TYPES):
            calendar, years = edition_calendar(change.exchange), dict[int, dict[date, int]]()
            for day, number in change.exchange.editions.order_by("date").values_list("date", "number"):
                years[day.year] = years.get(day.year) or _numbers(calendar, day.year)
                if years[day.year].get(day) != number:
                    raise Refusal(
                        _(
                            "The edition of %(day)s is closed as trading day %(number)s. This would change that."
                        )
                        % {"day": day, "number": number}
                    )
        record = change.record
        # An archive is loaded so on purpose; from a person at the desk it is more often a mistyped year.
        is_chosen = record.announcement.announced_on and record.announcement.authors
        if record.is_printed and is_chosen and record.announced_on < change.exchange.go_live_on:
            message = _(
                "The announcement day %(day)s is before go-live. No edition of that day is closed by itself."
            )
            return [Caution(message % {"day": german.short_date(record.announced_on)})]
        return ()

    def verify(self, exchange: Exchange, head: int) -> Iterator[str]:
        for edition in exchange.editions.order_by("date").iterator(chunk_size=10):
            for fault in self._faults(edition, exchange):
                yield f"edition of {edition.date}: {fault}"

    def _faults(self, edition: Edition, exchange: Exchange) -> Iterator[str]:
        if chain.digest(edition.document) != edition.document_hash:
            yield "its JSON was changed"
            return
        data = edition.data
        if (data["exchange"], data["date"], data["number"]) != (
            exchange.code,
            str(edition.date),
            edition.number,
        ):
            yield "its date or number differs from its JSON"
        record = exchange.records.filter(sequence=data["journal_sequence"]).first()
        if record is None:
            yield f"it was closed at record {data['journal_sequence']}, which the journal has lost"
        elif record.hash != data["journal_head"]:
            yield f"it was closed at another record {record.sequence} than the journal now holds"
        # Asked first: a render that finishes between the two looks must not count as lost.
        is_owed = exchange.jobs.filter(task="render-edition", subject=edition.pk, done_at=None).exists()
        if rendition := Rendition.objects.filter(edition=edition).first():
            if chain.digest(rendition.html) != rendition.html_hash:
                yield "its HTML was changed"
            if (opened := _opened(rendition)) is None:
                yield "its PDF was changed"
            elif opened.document != edition.file("json"):
                yield "its JSON differs from the one that its sealed PDF holds"
            annexes = {annex.number: _opened(annex) for annex in edition.annexes.iterator(chunk_size=1)}
            for number in range(1, len(split_off(data)[1]) + 1):
                if not annexes.get(number):
                    yield f"its annex volume {number} is missing or was changed"
        elif not is_owed:
            yield "its HTML and PDF are missing"


@register
class Printouts(Projection):
    position = 80

    def apply(self, change: Change) -> Iterable[Caution]:
        if change.record.notice_number:
            owe(change.exchange, "render-notice", change.record.pk)
        return ()

    def verify(self, exchange: Exchange, head: int) -> Iterator[str]:
        for file in Printout.objects.filter(record__exchange=exchange).iterator(chunk_size=10):
            if _opened(file) is None:
                yield f"notice {file.record.notice_number}: its PDF was changed"
