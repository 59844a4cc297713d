"""A gate behind a backlog. The tests let it take its steps one at a time."""

import contextlib
import queue
import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from calendar_app.models import Closure
from instruments.models import InstrumentList
from kursblatt.engine import GateError, updates
from kursblatt.engine.source import open_source
from tests.support.installation import wait_for
from tests.support.relay import Relay
from tests.support.world import SAP, at, database_url, day, made_up_isin

MONDAY = at("2018-05-14 10:00")
PER_LIST = 3


class Steps:
    """Once `hold` is called, the gate asks before each look at the journal."""

    def __init__(self, monkeypatch):
        self.is_held = False
        self.waiting = threading.Event()
        self.orders = queue.SimpleQueue()
        #: The sequence that each step began after.
        self.starts = []
        read = updates.Reader.next_update

        def next_update(reader, known):
            if self.is_held:
                self.waiting.set()
                if error := self.orders.get(timeout=90):
                    raise error
            if update := read(reader, known):
                self.starts.append(known.sequence)
            return update

        monkeypatch.setattr(updates.Reader, "next_update", next_update)
        monkeypatch.setattr(updates, "STEP_RECORDS", 2)

    @contextlib.contextmanager
    def hold(self, wake=None):
        self.is_held = True
        try:
            if wake:
                wake()
            assert self.waiting.wait(90)
            yield
        finally:
            self.is_held = False
            self.orders.put(None)

    def take_one(self, error=None):
        self.waiting.clear()
        self.orders.put(error)
        assert self.waiting.wait(90)


@pytest.fixture
def steps(monkeypatch):
    return Steps(monkeypatch)


def release_lists(world, count):
    """One record for each list. Returns the ISINs, which are listed on Xontro."""
    listing = {"type": "listing", "venue": "xontro", "segment": "", "at": "2018-01-02T00:00:00+01:00"}
    isins = [made_up_isin(number) for number in range(count * PER_LIST)]
    for start in range(0, len(isins), PER_LIST):
        rows = [{"isin": isin, "name": "Muster AG", "events": [listing]} for isin in isins[start:][:PER_LIST]]
        world.announce(InstrumentList, rows=rows)
    return isins


def wait_until_caught_up(gate, world):
    wait_for(lambda: gate.sequence == world.exchange.records.head().sequence and gate.is_current)


def test_a_backlog_is_read_in_steps_and_only_the_last_makes_the_gate_current(committed, steps):
    committed.list()
    seen = []
    with committed.gate(max_age=0.5, on_change=seen.append) as gate:
        first = gate.sequence
        with steps.hold():
            isins = release_lists(committed, 6)
            committed.suspend("2018-05-14 09:00")
            wait_for(lambda: not gate.is_current)
            for taken in (2, 4, 6):
                steps.take_one()
                assert gate.sequence == first + taken
                assert gate.check_order(SAP, at=MONDAY).reason == "stale"
                assert gate.status(SAP, MONDAY).status == "unknown"
            assert not seen
        wait_for(lambda: gate.check_order(SAP, at=MONDAY).reason == "suspended")
        wait_for(lambda: all(gate.check_order(isin, at=MONDAY) for isin in isins))
        wait_for(lambda: len(seen) > len(isins))
    assert steps.starts == [first, first + 2, first + 4, first + 6]
    assert sorted(status.isin for status in seen) == sorted([SAP, *isins])


def test_a_gate_that_still_answers_never_shows_a_part_of_its_backlog(committed, steps):
    """The closure is lifted only after the suspension, so the instrument could at no time trade."""
    committed.list()
    closure = committed.announce(
        Closure, starts_at=MONDAY, ends_at=MONDAY + timedelta(hours=1), reason="Störung", venues=["xontro"]
    )
    with committed.gate(max_age=600) as gate:
        with steps.hold(wake=lambda: committed.correct(closure, reason="Ausfall")):
            corrected = committed.exchange.records.head()
            release_lists(committed, 3)
            committed.suspend("2018-05-14 09:00")
            committed.withdraw(corrected)
            for _step in range(2):
                steps.take_one()
                assert gate.check_order(SAP, at=MONDAY).reason == "market_closed"
        wait_until_caught_up(gate, committed)
        assert gate.check_order(SAP, at=MONDAY).reason == "suspended"


def test_a_failed_step_is_taken_again_and_those_before_it_are_not(committed, steps):
    with committed.gate(max_age=600) as gate:
        first = gate.sequence
        with steps.hold(wake=committed.list):
            isins = release_lists(committed, 5)
            steps.take_one()
            steps.take_one(GateError("The connection was lost."))
        wait_until_caught_up(gate, committed)
        assert all(gate.check_order(isin, at=MONDAY) for isin in [SAP, *isins])
    assert steps.starts == [first, first + 2, first + 4]


@pytest.mark.postgresql
def test_a_connection_that_is_cut_while_catching_up_loses_no_progress(committed, steps):
    committed.list()
    with contextlib.closing(Relay(database_url())) as relay, committed.gate(url=relay.url, max_age=1) as gate:
        first = gate.sequence
        with steps.hold():
            isins = release_lists(committed, 5)
            committed.suspend("2018-05-14 09:00")
            wait_for(lambda: not gate.is_current)
            steps.take_one()
            relay.cut()
        assert gate.check_order(SAP, at=MONDAY).reason == "stale"
        relay.mend()
        answers = []
        wait_for(lambda: answers.append(gate.check_order(SAP, at=MONDAY)) or answers[-1].reason != "stale")
        assert answers[-1].reason == "suspended"
        wait_for(lambda: all(gate.check_order(isin, at=MONDAY) for isin in isins))
    assert steps.starts == [first, first + 2, first + 4]


def test_every_change_is_told_before_the_gate_is_said_to_be_current_again(committed, steps, monkeypatch):
    monkeypatch.setattr("kursblatt.engine.gate.ROUND", 2)
    committed.list()
    told = []
    with committed.gate(max_age=1, on_change=lambda status: told.append(status.isin)) as gate:
        gate.on_current(told.append)
        with steps.hold():
            isins = release_lists(committed, 4)
            committed.suspend()
            wait_for(lambda: told and told[-1] is False)
            told.clear()
        wait_for(lambda: True in told)
    changes = told[: told.index(True)]
    assert changes[0] == SAP
    assert sorted(changes[1:]) == sorted(isins)


def test_more_changes_by_the_clock_than_fit_one_round_are_all_told(committed, monkeypatch):
    monkeypatch.setattr("kursblatt.engine.watch.ROUND", 2)
    isins = release_lists(committed, 2)
    seen = []
    with committed.gate(on_change=seen.append):
        start = timezone.now() + timedelta(seconds=2)
        for isin in isins:
            committed.suspend(start.isoformat(), isin, venues=["xontro"])
        wait_for(lambda: len(seen) == len(isins))
    assert {(status.isin, status.status) for status in seen} == {(isin, "suspended") for isin in isins}


def test_what_was_read_from_a_journal_that_is_gone_is_void(committed):
    """A restore may keep the last record that was taken in, and lose a later one that a step has seen."""
    taken_in = committed.list()
    committed.delist(day("2018-05-11"))
    lost = updates.Head(taken_in.sequence + 1, "0" * 64)
    with contextlib.closing(open_source(database_url())) as source:
        reader = updates.Reader(source, "xdus", "xontro")
        update = reader.next_update(updates.Position(taken_in.sequence, lost))
    assert update.isins is None
    assert update.position.is_at_head
