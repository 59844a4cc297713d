import contextlib
import subprocess
import sys
import time
from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from calendar_app.models import CalendarDay, Closure
from instruments.models import Suspension
from kursblatt.engine import Gate, GateError
from kursblatt.engine import gate as gate_module
from rulebooks.rules.usage import UsageLimits
from tests.support.installation import ROOT, wait_for
from tests.support.relay import Relay
from tests.support.world import SAP, World, at, database_url, day, made_up_isin

MONDAY = at("2018-05-14 10:00")


def caught_up(gate, world):
    wait_for(lambda: gate.sequence == world.exchange.records.head().sequence and gate.is_current)


def test_an_order_is_refused_for_the_first_cause_and_the_announcement_is_named(committed):
    listing = committed.list()
    halt = committed.suspend("2018-05-14 11:00", resumes_at=at("2018-05-14 12:00"), reason="Ad hoc")
    closure = committed.announce(
        Closure,
        starts_at=at("2018-05-15 09:00"),
        ends_at=at("2018-05-15 10:00"),
        reason="Störung",
        venues=["xontro"],
    )
    holiday = committed.announce(
        CalendarDay, day=day("2018-05-16"), name="Frei", trading=False, settlement=True
    )
    end = committed.delist("2018-05-17")
    cases = {
        "2018-01-01 10:00": ("not_listed", None),
        "2018-05-14 10:59": ("ok", listing.sequence),
        "2018-05-14 11:00": ("suspended", halt.sequence),
        "2018-05-14 20:00": ("market_closed", 1),
        "2018-05-15 09:30": ("market_closed", closure.sequence),
        "2018-05-16 09:30": ("market_closed", holiday.sequence),
        "2018-05-13 12:00": ("market_closed", None),
        "2018-05-18 09:00": ("delisted", end.sequence),
    }
    with committed.gate() as gate:
        for moment, (reason, announcement) in cases.items():
            decision = gate.check_order(SAP, Decimal("96.50"), at(moment))
            assert (decision.reason, decision.announcement, decision.allowed, bool(decision)) == (
                reason,
                announcement,
                *[reason == "ok"] * 2,
            )
        assert gate.check_order(f" {SAP.lower()}", at=MONDAY).allowed
        assert gate.check_order("nonsense", at=MONDAY).reason == "not_listed"
        assert gate.status(SAP, at("2018-05-14 11:00")).reason == "Ad hoc"
        assert gate.rule(UsageLimits, MONDAY).parameters.count_limit == 200
    assert (gate.check_order(SAP, at=MONDAY).reason, gate.status(SAP, MONDAY).tradable) == ("stale", False)


def test_ticks_follow_released_lists_and_their_withdrawal(transactional_db):
    xham = World("xham")
    xham.open_all_day()
    xham.list()
    with xham.gate() as gate:
        assert gate.check_order(SAP, Decimal("10.001")).reason == "missing_fact"
        xham.load(f"ISIN;Name;Art;Heimatmarkt;Liquiditätsband\n{SAP};SAP;Aktie;DE;6")
        caught_up(gate, xham)
        prices = [
            Decimal("9.999"),
            Decimal("10.001"),
            10,
            None,
            10.002,
            Decimal(0),
            Decimal("NaN"),
            Decimal("1e-9999999"),
        ]
        assert [gate.check_order(SAP, price).reason for price in prices] == [
            "ok",
            "off_tick",
            "ok",
            "ok",
            *["invalid_price"] * 4,
        ]
        refused = gate.check_order(SAP, Decimal("10.001"))
        assert xham.exchange.records.get(sequence=refused.announcement).kind == "tick-sizes"
        assert "0.002" in refused.detail
        xham.withdraw(xham.exchange.records.head())
        caught_up(gate, xham)
        assert gate.check_order(SAP, Decimal("9.999")).reason == "missing_fact"


def test_it_calls_back_for_a_release_and_for_a_suspension_that_starts_by_the_clock(committed):
    committed.open_all_day()
    committed.list()
    seen, markets = [], []
    with committed.gate(on_change=lambda status: 1 / 0) as gate:
        gate.on_change(seen.append)
        gate.on_market(markets.append)
        halt = committed.suspend()
        wait_for(lambda: seen)
        assert gate.check_order(SAP).reason == "suspended"
        committed.resume(halt)
        wait_for(lambda: gate.check_order(SAP).allowed and len(seen) == 2)
        start = timezone.now() + timedelta(seconds=1.5)
        committed.about(Suspension, starts_at=start)
        caught_up(gate, committed)
        assert gate.check_order(SAP).allowed or timezone.now() >= start
        wait_for(lambda: len(seen) == 3)
        assert gate.check_order(SAP).reason == "suspended"
        committed.announce(Closure, ends_at=start + timedelta(hours=1), reason="Störung", venues=["xontro"])
        wait_for(lambda: markets)
    assert [(status.isin, status.status) for status in seen] == [
        (SAP, "suspended"),
        (SAP, "active"),
        (SAP, "suspended"),
    ]
    assert seen[2].at >= start
    assert markets == [False]


def test_a_change_of_hours_moves_the_end_of_a_suspension_in_memory(committed):
    committed.list()
    committed.suspend("2018-05-14 09:00", until_close_on=day("2018-05-14"))
    with committed.gate() as gate:
        committed.announce(
            CalendarDay,
            day=day("2018-05-14"),
            name="Lang",
            trading=True,
            settlement=True,
            opens="08:00",
            closes="21:00",
        )
        caught_up(gate, committed)
        assert gate.status(SAP, MONDAY).until == at("2018-05-14 21:00")


def test_a_venue_is_loaded_in_pieces(committed, monkeypatch):
    monkeypatch.setattr("kursblatt.engine.updates.BATCH", 3)
    isins = [made_up_isin(number) for number in range(11)]
    committed.load("ISIN;Name\n" + "\n".join(f"{isin};X" for isin in isins), venue="xontro")
    with committed.gate() as gate:
        assert {gate.status(isin, MONDAY).status for isin in isins} == {"active"}


@pytest.mark.postgresql
@pytest.mark.parametrize("fault", ["cut", "stall"])
def test_a_suspension_released_while_the_connection_is_down_never_trades_for_long(
    committed, fault, monkeypatch
):
    monkeypatch.setattr(gate_module, "SILENT_SECONDS", 2)
    committed.open_all_day()
    committed.list()
    committed.list(isin=(other := made_up_isin(1)))
    signs = []
    with contextlib.closing(Relay(database_url())) as relay, committed.gate(url=relay.url, max_age=1) as gate:
        gate.on_current(signs.append)
        wait_for(lambda: gate.check_order(SAP).allowed)
        getattr(relay, fault)()
        time.sleep(0.05)
        halt = committed.suspend()
        time.sleep(1)
        assert not gate.check_order(SAP).allowed
        wait_for(lambda: False in signs)
        if fault == "cut":
            assert (gate.check_order(other).reason, gate.status(other).status) == ("stale", "unknown")
        relay.mend()
        answers = []
        wait_for(lambda: answers.append(gate.check_order(SAP)) or gate.check_order(other).allowed)
        assert not any(answers)
        assert gate.check_order(SAP)[:3] == (False, "suspended", halt.sequence)


@pytest.mark.once
def test_a_database_file_that_is_moved_away_does_not_look_current(installed):
    with Gate.connect(installed.database_url, "xdus", "xontro", max_age=0.5) as gate:
        installed.home.rename(installed.folder / "away")
        wait_for(lambda: not gate.is_current)
        (installed.folder / "away").rename(installed.home)
        wait_for(lambda: gate.is_current)


def test_it_needs_no_django(committed):
    committed.list()
    program = f"""
import sys
from kursblatt.engine import Gate
with Gate.connect({database_url()!r}, exchange="xdus", venue="quotrix") as gate:
    print(gate.status("{SAP}", at=None).status, "django" in sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert done.stdout == "active False\n"


def test_a_wrong_address_is_named_at_once(committed, tmp_path):
    with pytest.raises(GateError, match="xdus/quotrix, xdus/xontro"):
        committed.gate("lsx")
    with pytest.raises(GateError, match="Cannot open"):
        committed.gate(url=f"sqlite:///{tmp_path}/none.sqlite3")
    with pytest.raises(GateError, match="must begin with"):
        committed.gate(url="mysql://x")
