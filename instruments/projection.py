"""Keep the stored status periods equal to what the journal says."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import cache, partial
from typing import TypeVar

from django.utils.translation import gettext as _

from calendar_app import calendar as calendars
from calendar_app.loading import load_calendar
from instruments import timeline
from instruments.cautions import StatusChange
from instruments.effects import facts, shown
from instruments.models import StatusPeriod
from instruments.timeline import Fact, Period
from journal.batches import batches
from journal.bulk import insert_rows
from journal.clock import from_iso
from journal.errors import Caution, Refusal
from journal.models import Effect, Exchange
from journal.projections import Change, Projection, register

SUSPENSIONS = (timeline.SUSPENSION, timeline.EVENING_SUSPENSION)

T = TypeVar("T")
Key = tuple[str, str]


def _end(halt: Fact) -> tuple[datetime | None, date | None]:
    return from_iso(halt.data.get("resumes_at")), halt.day


def _by_book(effects: Iterable[Effect]) -> dict[Key, list[Effect]]:
    found = defaultdict(list)
    for effect in effects:
        found[effect.data["venue"], effect.key].append(effect)
    return found


def _rows_by_book(exchange: Exchange, isins: list[str], current: bool) -> dict[Key, list[StatusPeriod]]:
    codes = {venue.pk: code for code, venue in exchange.venues_by_code.items()}
    rows = StatusPeriod.objects.filter(venue__in=codes, isin__among=isins).order_by("valid_from")
    found = defaultdict(list)
    for row in rows.known() if current else rows:
        found[codes[row.venue_id], row.isin].append(row)
    return found


@register
class StatusPeriods(Projection):
    position = 30

    def apply(self, change: Change) -> Iterator[Caution]:
        exchange, sequence = change.exchange, change.record.sequence
        isins = {effect.key for effect in change.touching(*timeline.EFFECT_TYPES)} | self._moved_closes(
            change
        )
        calendar = cache(partial(load_calendar, exchange))
        for batch in batches(sorted(isins)):
            standing: dict[Key, list[Fact]] = defaultdict(list)
            found = exchange.effects.filter(key__among=batch, type__in=timeline.EFFECT_TYPES).standing()
            for isin, *fact in found.values_list("key", *Fact._fields):
                standing[fact[-1]["venue"], isin].append(Fact(*fact))
            stored = _rows_by_book(exchange, batch, current=True)
            retired, added = [], []
            for key in sorted(standing.keys() | stored.keys()):
                venue, known = exchange.venues_by_code[key[0]], standing[key]
                old = {row.period: row for row in stored[key]}
                close_of = partial(lambda code, day: calendar().close_of(code, day), venue.code)
                new = timeline.timeline(known, close_of)
                retired += [row.pk for period, row in old.items() if period not in new]
                added += [(venue.pk, key[1], sequence, *period) for period in new if period not in old]
                self._check_resumptions(change, known)
                names = {"isin": key[1], "venue": venue.name}
                yield from StatusChange(change.record, names, known, list(old), new, close_of).cautions()
            for ids in batches(retired):
                StatusPeriod.objects.filter(pk__in=ids).update(known_until=sequence)
            insert_rows(StatusPeriod, ("venue", "isin", "known_from", *Period._fields), added)

    def _moved_closes(self, change: Change) -> set[str]:
        """The ISINs with a suspension until the close of a day whose close this release moves."""
        if not change.touching(*calendars.EFFECT_TYPES):
            return set()
        exchange = change.exchange
        before, after = load_calendar(exchange, change.record.sequence - 1), load_calendar(exchange)
        bounded = exchange.effects.filter(type__in=SUSPENSIONS, day__isnull=False)
        moved = [
            day
            for day in bounded.values_list("day", flat=True).distinct()
            if day and any(before.close_of(v, day) != after.close_of(v, day) for v in exchange.venues_by_code)
        ]
        return {
            isin
            for days in batches(moved)
            for isin in bounded.filter(day__in=days).values_list("key", flat=True)
        }

    def _check_resumptions(self, change: Change, known: list[Fact]) -> None:
        """A resumption outranks its suspension's own end, so a correction of that end must not pass it by."""
        halts, announcement = (
            {fact.thread: fact for fact in known if fact.type in SUSPENSIONS},
            change.record.announcement,
        )
        for fact in known:
            if fact.type != timeline.RESUMPTION or not (halt := halts.get(fact.data["suspension"])):
                continue
            said = {
                "end": shown(fact.at, announcement),
                "start": shown(halt.at, announcement),
                "number": fact.sequence,
            }
            if fact.at <= halt.at:
                raise Refusal(
                    _("The resumption (%(end)s) must come after the suspension (%(start)s).") % said
                )
            replaced = [_end(old) for old in facts(change.retired) if old.type == halt.type]
            is_moved = halt.sequence == change.record.sequence and replaced and _end(halt) not in replaced
            if is_moved and _end(halt)[0] != fact.at:
                raise Refusal(
                    _(
                        "Announcement %(number)s resumes this suspension at %(end)s. Correct or withdraw that one."
                    )
                    % said
                )

    def verify(self, exchange: Exchange, head: int) -> Iterator[str]:
        """Rebuild each timeline as it was known at every sequence that changed it."""
        effects = exchange.effects.filter(type__in=timeline.EFFECT_TYPES, sequence__lte=head)
        periods = StatusPeriod.objects.filter(venue__exchange=exchange)
        isins = effects.values_list("key", flat=True).union(periods.values_list("isin", flat=True))
        calendar = cache(partial(load_calendar, exchange))
        for batch in batches(sorted(isins)):
            history = _by_book(
                effects.filter(key__in=batch).select_related("record__replaced_by").order_by("sequence", "pk")
                .defer("record__payload", "record__replaced_by__payload")
            )  # fmt: skip
            stored = _rows_by_book(exchange, batch, current=False)
            for key in sorted(history.keys() | stored.keys()):
                spans = [(e.sequence, getattr(e.record.successor, "sequence", None), e) for e in history[key]]
                rows = [(row.known_from, row.known_until, row.period) for row in stored[key]]
                moments = {head} | {n for span in (*spans, *rows) for n in span[:2] if n and n < head}
                for as_of in sorted(moments):
                    rebuilt = timeline.timeline(
                        facts(_at(spans, as_of)),
                        lambda day, n=as_of, venue=key[0]: calendar(n).close_of(venue, day),  # type: ignore[misc]
                    )
                    if rebuilt != _at(rows, as_of):
                        yield f"status of {key[1]} on {key[0]}, as known at record {as_of}, differs from the journal"
                        break


def _at(spans: list[tuple[int, int | None, T]], as_of: int) -> list[T]:
    return [item for begins, ends, item in spans if begins <= as_of and (ends is None or ends > as_of)]
