"""Random histories, and a plain model of status that shares no code with the product."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from hypothesis import strategies as st

from instruments.models import Delisting, EveningSuspension, Listing, Resumption, Suspension
from journal.errors import Refusal
from tests.support.world import BERLIN, BOTH, at, made_up_isin

ISINS = [made_up_isin(1), made_up_isin(2)]
CLOSES = {"xontro": 20, "quotrix": 22}
#: Thursday to Tuesday around both clock changes of 2018.
DAYS = [first + timedelta(days=n) for first in (date(2018, 3, 22), date(2018, 10, 25)) for n in range(6)]

days = st.sampled_from(DAYS)
moments = st.builds(
    lambda on, hour: at(f"{on} 00:00") + timedelta(hours=hour),
    days,
    st.sampled_from([0, 1, 2, 3, 8, 12, 20, 22]),
)
some_venues = st.sampled_from([("xontro",), ("quotrix",), tuple(BOTH)])


def local(on, hour):
    return at(datetime.combine(on, time(hour)).isoformat())


@dataclass(frozen=True)
class Entry:
    kind: str
    isin: str
    venues: tuple
    day: date | None = None
    moment: datetime | None = None
    #: For a resumption: the thread of its suspension.
    lifts: int | None = None

    def start(self):
        if self.kind == "delisting":
            return local(self.day + timedelta(days=1), 0)
        return self.moment or local(self.day, 20 if self.kind == "evening" else 0)


def entries_of(kind):
    isins = st.sampled_from(ISINS)
    if kind == "suspension":
        return st.builds(Entry, st.just(kind), isins, some_venues, st.none() | days, moments)
    return st.builds(
        Entry, st.just(kind), isins, st.just(("quotrix",)) if kind == "evening" else some_venues, days
    )


steps = st.one_of(
    st.tuples(
        st.just("announce"),
        st.sampled_from(["listing", "suspension", "suspension", "delisting", "evening"]).flatmap(entries_of),
    ),
    st.tuples(st.just("announce"), entries_of("suspension")),
    st.tuples(st.just("resume"), st.integers(0, 20), moments, some_venues),
    st.tuples(st.just("correct"), st.integers(0, 20), days, moments),
    st.tuples(st.just("withdraw"), st.integers(0, 20)),
)
histories = st.lists(steps, min_size=4, max_size=12)


def expected_status(standing, isin, venue, moment):
    """`standing` maps each thread to its current entry."""
    here = {thread: e for thread, e in standing.items() if e.isin == isin and venue in e.venues}
    events = [entry for entry in here.values() if entry.kind != "resumption"]
    if not events:
        return "not_listed"
    earliest = min(entry.start() for entry in events)
    kinds = {entry.kind for entry in events if entry.start() == earliest}
    if moment < earliest:
        return "not_listed" if "listing" in kinds and "delisting" not in kinds else "active"
    last = {
        kind: max((e.start() for e in events if e.kind == kind and e.start() <= moment), default=None)
        for kind in ("listing", "delisting")
    }
    if last["delisting"] and (not last["listing"] or last["listing"] < last["delisting"]):
        return "delisted"
    for thread, entry in here.items():
        if entry.kind in ("suspension", "evening") and entry.start() <= moment:
            end = next((other.moment for other in here.values() if other.lifts == thread), None)
            if end is None and entry.day:
                is_weekday = entry.day.weekday() < 5
                end = (
                    local(entry.day, CLOSES[venue]) if is_weekday else local(entry.day + timedelta(days=1), 0)
                )
            if end is None or moment < end:
                return "suspended"
    return "active"


def expected_open(venue, moment):
    wall = moment.astimezone(BERLIN)
    return wall.weekday() < 5 and 8 <= wall.hour < CLOSES[venue]


def _fields(entry):
    about = {"isin": entry.isin, "name": "Muster", "venues": list(entry.venues)}
    return {
        "listing": (Listing, {**about, "listed_on": entry.day}),
        "delisting": (Delisting, {**about, "last_trading_on": entry.day}),
        "evening": (EveningSuspension, {**about, "suspended_on": entry.day}),
        "suspension": (Suspension, {**about, "starts_at": entry.moment, "until_close_on": entry.day}),
        "resumption": (Resumption, {"venues": list(entry.venues), "resumes_at": entry.moment}),
    }[entry.kind]


def _is_valid(standing, entry, thread):
    """What the product must refuse, said independently."""
    after = {**standing, thread: entry}
    if entry.kind == "evening" and entry.day.weekday() > 4:
        return False
    if entry.kind == "suspension" and entry.day:
        ends = [
            local(entry.day, CLOSES[v]) if entry.day.weekday() < 5 else local(entry.day + timedelta(1), 0)
            for v in entry.venues
        ]
        if min(ends) <= entry.moment:
            return False
    if entry.kind == "resumption":
        halt = standing.get(entry.lifts)
        others = [e for t, e in standing.items() if e.lifts == entry.lifts and t != thread]
        if not halt or not set(entry.venues) <= set(halt.venues) - {v for e in others for v in e.venues}:
            return False
    return all(e.moment > after[e.lifts].moment for e in after.values() if e.lifts in after)


def play(world, history):
    """Release each step. Yields the release time and the standing entries after each one that is valid."""
    standing, records = {}, {}
    for number, (action, *details) in enumerate(history):
        world.now = at("2018-03-01 09:00") + timedelta(minutes=number)
        threads = [t for t, entry in standing.items() if action != "resume" or entry.kind == "suspension"]
        if action != "announce" and not threads:
            continue
        target = None if action == "announce" else threads[details[0] % len(threads)]
        if action == "withdraw":
            world.withdraw(records[target])
            del standing[target]
            yield world.now, dict(standing)
            continue
        if action == "announce":
            entry = details[0]
        elif action == "resume":
            entry = Entry("resumption", standing[target].isin, details[2], moment=details[1], lifts=target)
        else:
            old = standing[target]
            entry = replace(old, moment=details[2]) if old.moment else replace(old, day=details[1])
        model, fields = _fields(entry)
        is_valid = _is_valid(standing, entry, target if action == "correct" else "new")
        try:
            if action == "correct":
                record = world.correct(records[target], **fields)
            else:
                record = world.announce(model, **fields, **({"lifts": records[target]} if target else {}))
        except Refusal:
            assert not is_valid
            continue
        assert is_valid
        standing[record.thread], records[record.thread] = entry, record
        yield world.now, dict(standing)


def probes(standing):
    """The moments at which something changes, and the second before each."""
    edges = {entry.start() for entry in standing.values()} | {at("2018-07-02 12:00")}
    edges |= {local(entry.day, hour) for entry in standing.values() if entry.day for hour in CLOSES.values()}
    return sorted(edges | {edge - timedelta(seconds=1) for edge in edges})
