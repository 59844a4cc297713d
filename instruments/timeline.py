"""The rules of trading status, for one instrument on one venue. No Django."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from journal.clock import BEGINNING, from_iso

LISTING, DELISTING, SUSPENSION, EVENING_SUSPENSION, RESUMPTION = EFFECT_TYPES = (
    "listing",
    "delisting",
    "suspension",
    "evening-suspension",
    "resumption",
)
NOT_LISTED, ACTIVE, SUSPENDED, DELISTED = STATUSES = ("not_listed", "active", "suspended", "delisted")

#: A first listing this soon after the opening stock shows that the stock named the instrument early.
STOCK_LEAD = timedelta(days=31)


class Fact(NamedTuple):
    """A standing effect. `day` is the day whose close ends a suspension."""

    type: str
    sequence: int
    thread: int
    day: date | None
    data: dict[str, Any]

    @property
    def at(self) -> datetime:
        moment = from_iso(self.data["at"])
        assert moment is not None
        return moment


@dataclass(frozen=True)
class Halt:
    """A suspension with its end worked out. `ended_by` is the sequence that says when it ends."""

    fact: Fact
    start: datetime
    end: datetime | None
    ended_by: int


class Period(NamedTuple):
    """`[valid_from, valid_to)` with one status and one cause, the announcement `sequence`.

    `since` and `until` bound the whole run of that status, which may have several causes.
    """

    status: str
    valid_from: datetime
    valid_to: datetime | None
    since: datetime
    until: datetime | None
    sequence: int | None
    reason: str
    segment: str


def halts(facts: Iterable[Fact], close_of: Callable[[date], datetime]) -> list[Halt]:
    """Each suspension ends at its resumption, else at its own stated end, else at its day's close."""
    facts = list(facts)
    resumptions = {fact.data["suspension"]: fact for fact in facts if fact.type == RESUMPTION}
    found = []
    for fact in facts:
        if fact.type not in (SUSPENSION, EVENING_SUSPENSION):
            continue
        if resumption := resumptions.get(fact.thread):
            found.append(Halt(fact, fact.at, resumption.at, resumption.sequence))
        else:
            end = from_iso(fact.data.get("resumes_at")) or (close_of(fact.day) if fact.day else None)
            found.append(Halt(fact, fact.at, end, fact.sequence))
    return sorted(found, key=lambda halt: (halt.start, halt.fact.sequence))


def _changes(facts: Iterable[Fact]) -> list[tuple[datetime, bool, Fact]]:
    """At one moment a delisting comes before a listing, so that a change of segment overnight stays listed."""
    return sorted(
        ((fact.at, fact.type == LISTING, fact) for fact in facts if fact.type in (LISTING, DELISTING)),
        key=lambda change: (change[0], change[1], change[2].sequence),
    )


def is_first_listing(listing: Fact, segment: str) -> bool:
    """Whether it says that trading begins: not the opening stock, an increase, or a move out of `segment`."""
    is_move = len({segment, listing.data["segment"]} - {""}) > 1
    return not (is_move or listing.data.get("is_stock") or listing.data.get("is_increase"))


def outranked_stock(facts: list[Fact]) -> list[Fact]:
    """The opening stock only fills in where announcements are silent, whichever of them was released first."""
    stock = [fact for fact in facts if fact.data.get("is_stock")]
    if not (stock and (announced := _changes(fact for fact in facts if fact not in stock))):
        return []
    at, is_listing, first = announced[0]
    return [
        fact
        for fact in stock
        if at <= fact.at
        or (is_listing and at <= fact.at + STOCK_LEAD and is_first_listing(first, fact.data["segment"]))
    ]


def timeline(facts: Iterable[Fact], close_of: Callable[[date], datetime]) -> list[Period]:
    """Periods without gap from `BEGINNING` on; none at all if nothing is known."""
    facts = list(facts)
    all_halts, outranked = halts(facts, close_of), outranked_stock(facts)
    changes = _changes(fact for fact in facts if fact not in outranked)
    events = [(at, is_listing * 1, fact) for at, is_listing, fact in changes]
    events += [(halt.start, 2, halt.fact) for halt in all_halts]
    if not events:
        return []
    first = min(events, key=lambda event: (event[0], event[1], event[2].sequence))[2]
    implied = first.type != LISTING
    listed = ACTIVE if implied else NOT_LISTED
    cause, reason = (first.sequence if implied else None), ""
    segment = first.data.get("segment", "") if implied else ""

    waiting = [halt for halt in all_halts if halt.end is None or halt.start < halt.end]
    moments = {BEGINNING, *(at for at, _is_listing, _fact in changes)}
    moments |= {moment for halt in waiting for moment in (halt.start, halt.end) if moment}
    running: list[Halt] = []
    starts: list[Period] = []
    for moment in sorted(moments):
        if listed == ACTIVE:
            cause = next((halt.ended_by for halt in running if halt.end == moment), cause)
        running = [halt for halt in running if halt.end != moment]
        while waiting and waiting[0].start == moment:
            running.append(waiting.pop(0))
        while changes and changes[0][0] == moment:
            _at, is_listing, fact = changes.pop(0)
            if is_listing or listed != DELISTED:
                listed, cause = (ACTIVE if is_listing else DELISTED), fact.sequence
                reason = "" if is_listing else fact.data["reason"]
                segment = fact.data["segment"] if is_listing else segment
        state = (listed, cause, reason)
        if listed == ACTIVE and running:
            state = (SUSPENDED, running[0].fact.sequence, running[0].fact.data["reason"])
        period = Period(state[0], moment, None, moment, None, state[1], state[2], segment)
        if not starts or starts[-1]._replace(valid_from=moment, since=moment) != period:
            starts.append(period)
    return _bounded(starts)


def _bounded(starts: list[Period]) -> list[Period]:
    ends = [period.valid_from for period in starts[1:]] + [None]
    closed = [period._replace(valid_to=end) for period, end in zip(starts, ends, strict=True)]
    runs = (list(run) for _status, run in groupby(closed, key=lambda period: period.status))
    return [
        period._replace(since=run[0].valid_from, until=run[-1].valid_to) for run in runs for period in run
    ]


def is_implied(periods: list[Period]) -> bool:
    """Whether the instrument is only taken as listed, because its earliest event is not a listing."""
    return bool(periods) and periods[0].status == ACTIVE
