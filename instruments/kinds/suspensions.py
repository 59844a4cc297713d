"""Suspensions, resumptions and evening suspensions."""

from collections.abc import Iterator
from datetime import date, datetime

from django.utils.translation import gettext as _

from calendar_app.loading import load_calendar
from instruments import effects, timeline
from instruments.models import EveningSuspension, Resumption, Suspension
from instruments.sections import EVENING_SUSPENSIONS, SUSPENSIONS
from instruments.tables.suspensions import EveningSuspensionsTable, SuspensionsTable
from journal import german
from journal.clock import moment_on
from journal.errors import Caution, Refusal
from journal.models import Effect, Record
from journal.registry import Consequence, Kind, register
from journal.wording import local, on_venues


@register
class Suspensions(Kind[Suspension]):
    slug = "suspensions"
    model = Suspension
    section = SUSPENSIONS
    table = SuspensionsTable()
    is_urgent = True

    def complete(self, entry: Suspension, now: datetime) -> None:
        entry.starts_at = entry.starts_at or now

    def effects(self, entry: Suspension) -> list[Consequence]:
        assert entry.starts_at is not None
        return effects.suspension(
            entry, entry.starts_at, entry.reason, entry.until_close_on, entry.resumes_at
        )

    def summary(self, entry: Suspension) -> str:
        assert entry.starts_at is not None
        if entry.resumes_at:
            end = f", Wiederaufnahme am {local(entry.resumes_at, entry)}"
        elif entry.until_close_on:
            end = f" bis zum Börsenschluss am {german.short_date(entry.until_close_on)}"
        else:
            end = " bis auf Weiteres"
        return f"{entry}: ausgesetzt {on_venues(entry)} ab {local(entry.starts_at, entry)}{end}"

    def last_printed_on(self, entry: Suspension, announced_on: date) -> None:
        return None


@register
class Resumptions(Kind[Resumption]):
    slug = "resumptions"
    model = Resumption
    section = SUSPENSIONS
    is_urgent = True

    def complete(self, entry: Resumption, now: datetime) -> None:
        entry.resumes_at = entry.resumes_at or now

    def _suspended(self, entry: Resumption) -> dict[str, Effect]:
        """The suspension's standing effects by venue."""
        found = Effect.objects.filter(
            record__in=entry.exchange.records.filter(thread=entry.lifts.thread), type=timeline.SUSPENSION
        )
        return {effect.data["venue"]: effect for effect in found.standing()}

    def check(self, entry: Resumption) -> None:
        suspended = self._suspended(entry) if entry.lifts.exchange_id == entry.exchange_id else {}
        for venue in entry.venues:
            facts = {"number": entry.lifts.sequence, "venue": entry.exchange.venue(venue)}
            if venue not in suspended:
                raise Refusal(_("Announcement %(number)s holds no standing suspension on %(venue)s.") % facts)
            earlier = entry.exchange.effects.filter(key=suspended[venue].key, type=timeline.RESUMPTION)
            for other in earlier.standing().exclude(record=entry.replaces):
                if (other.data["suspension"], other.data["venue"]) == (entry.lifts.thread, venue):
                    raise Refusal(
                        _(
                            "Announcement %(other)s already resumes this suspension on %(venue)s. Correct that one."
                        )
                        % {**facts, "other": other.sequence}
                    )

    def effects(self, entry: Resumption) -> Iterator[Consequence]:
        suspended = self._suspended(entry)
        for venue in entry.venues:
            halt = suspended[venue]
            data = {
                "venue": venue,
                "name": halt.data["name"],
                "at": entry.resumes_at,
                "suspension": halt.thread,
            }
            yield Consequence(timeline.RESUMPTION, halt.key, data)

    def summary(self, entry: Resumption) -> str:
        assert entry.resumes_at is not None
        halt = self._suspended(entry)[entry.venues[0]]
        return f"{halt.data['name']} ({halt.key}): Wiederaufnahme {on_venues(entry)} am {local(entry.resumes_at, entry)}"


@register
class EveningSuspensions(Kind[EveningSuspension]):
    slug = "evening-suspensions"
    model = EveningSuspension
    section = EVENING_SUSPENSIONS
    table = EveningSuspensionsTable()

    def _starts(self, entry: EveningSuspension) -> dict[str, datetime]:
        calendar, day, starts = load_calendar(entry.exchange), entry.suspended_on, {}
        for venue in entry.venues:
            facts = {"venue": entry.exchange.venue(venue), "day": german.short_date(day)}
            if (start := calendar.evening_time(venue, day, "suspensions_from")) is None:
                raise Refusal(_("%(venue)s has no evening suspensions on %(day)s.") % facts)
            if not calendar.is_trading_day(day, venue):
                raise Refusal(_("%(day)s is not a trading day on %(venue)s.") % facts)
            starts[venue] = moment_on(day, start, entry.exchange.zone)
        return starts

    def effects(self, entry: EveningSuspension) -> Iterator[Consequence]:
        reason = entry.reason or "Letzter Handelstag „cum“"
        for venue, at in self._starts(entry).items():
            data = {"venue": venue, "name": entry.name, "at": at, "reason": reason}
            yield Consequence(timeline.EVENING_SUSPENSION, entry.isin, data, entry.suspended_on)

    def summary(self, entry: EveningSuspension) -> str:
        start = local(min(self._starts(entry).values()), entry)
        return f"{entry}: ausgesetzt {on_venues(entry)} ab {start} bis zum Börsenschluss"

    def last_printed_on(self, entry: EveningSuspension, announced_on: date) -> date:
        return entry.suspended_on

    def cautions(self, entry: EveningSuspension, record: Record) -> Iterator[Caution]:
        calendar = load_calendar(entry.exchange)
        for fact in effects.facts(record.effects.all()):
            if calendar.close_of(fact.data["venue"], entry.suspended_on) <= fact.at:
                yield Caution(
                    _("%(venue)s closes before the evening suspension of %(isin)s would begin.")
                    % {"venue": entry.exchange.venue(fact.data["venue"]), "isin": entry.isin}
                )
