"""Correcting an old announcement must not bring back what a later one has overruled."""

from datetime import time

from calendar_app.models import CalendarDay, TradingHours
from instruments.models import InstrumentList
from rulebooks.loader import load_rules
from rulebooks.models import UsageRule
from rulebooks.rules.usage import UsageLimits
from tests.support.world import BOTH, SAP, at, day


def test_days_and_hours(committed):
    world, hours = committed, {"venues": BOTH, "opens": time(8), "valid_from": day("2018-06-01")}
    world.list()
    open_day = world.announce(
        CalendarDay, day=day("2018-05-21"), name="Pfingsten", trading=True, settlement=True
    )
    world.announce(CalendarDay, day=day("2018-05-21"), name="Pfingsten", settlement=True)
    assert f"overrules announcement {open_day.sequence}" in world.cautions[0]
    long_hours = world.announce(TradingHours, closes=time(22), **hours)
    world.announce(TradingHours, closes=time(18), **hours)
    world.correct(open_day, name="Pfingstmontag")
    assert "still applies instead" in world.cautions[0]
    world.correct(long_hours, legal_basis="§ 1")
    with world.gate() as gate:
        for moment in ("2018-05-21 12:00", "2018-06-04 19:00"):
            assert not world.answer(moment).tradable
            assert not gate.check_order(SAP, at=at(moment)).allowed
    assert world.faults() == []


def test_rules(xdus):
    rule = {"venues": BOTH, "effective_at": at("2019-01-02 00:00")}
    first = xdus.announce(UsageRule, count_limit=111, **rule)
    later = xdus.announce(UsageRule, count_limit=222, **rule)
    xdus.correct(first, legal_basis="§ 1")
    assert (
        load_rules(xdus.exchange.venue("xontro")).get(UsageLimits, at("2019-06-03 12:00")).announcement
        == later.sequence
    )


def test_master_data(xdus):
    for kind in ("Aktie", "ETF"):
        xdus.load(f"ISIN;Name;Art\n{SAP};SAP;{kind}")
    xdus.correct(InstrumentList.objects.order_by("pk").first().record, valid_from=day("2018-05-02"))
    assert xdus.exchange.instruments.get().asset_class == "etf"
