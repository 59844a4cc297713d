"""Keep the stored status periods equal to what the journal says."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import TypeVar

from django.utils.translation import gettext as _

from calendar_app import calendar as calendars
from calendar_app.loading import load_calendar
from instruments import timeline
from instruments.effects import facts, shown
from instruments.models import StatusPeriod
from instruments.timeline import Fact, Period
from journal.batches import batches
from journal.bulk import insert_rows
from journal.errors import Caution, Refusal
from journal.models import Effect, Exchange
from journal.projections import Change, Projection, register

#: The code of the caution that an instrument is only taken as listed.
IMPLIED_LISTING = "implied-listing"

SUSPENSIONS = (timeline.SUSPENSION, timeline.EVENING_SUSPENSION)

T = TypeVar("T")
Key = tuple[str, str]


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
                new = timeline.timeline(known, lambda day, code=venue.code: calendar().close_of(code, day))  # type: ignore[misc]
                retired += [row.pk for period, row in old.items() if period not in new]
                added += [(venue.pk, key[1], sequence, *period) for period in new if period not in old]
                self._check_resumptions(change, known)
                names = {"isin": key[1], "venue": venue.name}
                for message, code in self._cautions(sequence, known, list(old), new):
                    yield Caution(message % names, code)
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
        starts = {fact.thread: fact.at for fact in known if fact.type in SUSPENSIONS}
        for fact in known:
            start = starts.get(fact.data["suspension"]) if fact.type == timeline.RESUMPTION else None
            if start and fact.at <= start:
                announcement = change.record.announcement
                raise Refusal(
                    _("The resumption (%(end)s) must come after the suspension (%(start)s).")
                    % {"end": shown(fact.at, announcement), "start": shown(start, announcement)}
                )

    def _cautions(
        self, sequence: int, known: list[Fact], old: list[Period], new: list[Period]
    ) -> Iterator[tuple[str, str]]:
        if timeline.is_implied(new) and not timeline.is_implied(old):
            yield (
                _(
                    "No earlier listing of %(isin)s on %(venue)s is known. It is taken as listed there before."
                ),
                IMPLIED_LISTING,
            )
        for fact in (fact for fact in known if fact.sequence == sequence):
            status = next((p.status for p in reversed(new) if p.valid_from <= fact.at), None)
            before = next((p.status for p in reversed(old) if p.valid_from <= fact.at), None)
            if fact.type in (timeline.LISTING, timeline.RESUMPTION) and status == timeline.SUSPENDED:
                yield _("%(isin)s stays suspended on %(venue)s under another suspension."), "still-suspended"
            elif fact.type != timeline.LISTING and status == before == timeline.DELISTED:
                yield _("%(isin)s is already delisted on %(venue)s by then."), "already-delisted"
            elif fact.type == timeline.LISTING and before == timeline.DELISTED:
                yield _("%(isin)s was delisted on %(venue)s and is listed there again."), "relisted"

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
