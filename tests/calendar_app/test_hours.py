from datetime import date, time, timedelta

import holidays
import pytest

from calendar_app import standing_rule
from calendar_app.loader import load_calendar
from calendar_app.models import TradingHours
from journal.errors import Refusal
from tests.support.world import SAP, at, day, made_up_isin


def hours(world, closes, on="2018-05-01", **scope):
    return world.announce(
        TradingHours, venues=["xontro"], opens=time(8), closes=closes, valid_from=day(on), **scope
    )


@pytest.mark.once
def test_the_standing_rule_settles_on_target_days_and_trades_on_those_but_24_and_31_december():
    target = holidays.financial_holidays("XECB", years=range(2002, 2060))
    for offset in range(58 * 365):
        each = date(2002, 1, 1) + timedelta(offset)
        settles = each.weekday() < 5 and each not in target
        assert standing_rule.settles_on(each) == settles
        assert standing_rule.trades_on(each) == (
            settles and (each.month, each.day) not in ((12, 24), (12, 31))
        )


def test_a_public_holiday_is_no_closure(xdus):
    assert load_calendar(xdus.exchange).is_trading_day(day("2014-10-03"))


@pytest.mark.parametrize(
    ("moment", "is_open"),
    [
        ("2018-03-23 06:59Z", False),
        ("2018-03-23 07:00Z", True),
        ("2018-03-26 06:00Z", True),
        ("2018-03-26 18:00Z", False),
    ],
)
def test_hours_follow_the_wall_clock_across_a_clock_change(xdus, moment, is_open):
    assert xdus.answer(moment).market_open == is_open


def test_new_hours_apply_from_their_day_and_known_at_still_gives_the_old(xdus):
    xdus.now = at("2018-04-20 10:00")
    hours(xdus, time(22))
    assert [xdus.answer(f"2018-{on} 21:00").market_open for on in ("04-30", "05-02")] == [False, True]
    assert not xdus.answer("2018-05-02 21:00", known_at="2018-04-20 09:00").market_open


def test_the_narrowest_hours_apply(xdus):
    share, bond, special = (made_up_isin(number) for number in range(3))
    for isin, asset_class in ((share, "share"), (bond, "bond"), (special, "bond")):
        xdus.list(isin=isin, segment="freiverkehr", asset_class=asset_class)
    hours(xdus, time(19), segment="freiverkehr")
    hours(xdus, time(17, 30), asset_class="bond")
    hours(xdus, time(21), isin=special)
    table = [
        [xdus.answer(f"2018-05-11 {hour}:00", isin).tradable for hour in (17, 18, 20)]
        for isin in (share, bond, special)
    ]
    assert table == [[True, True, False], [True, False, False], [True, True, True]]


def test_an_instrument_of_unknown_class_trades_only_while_every_class_does(xdus):
    xdus.list()
    hours(xdus, time(17, 30), asset_class="bond")
    assert "1 instrument(s) have no asset class" in xdus.cautions[0]
    assert [xdus.answer(f"2018-05-11 {hour}:00", SAP).tradable for hour in (17, 18)] == [True, False]


def test_a_venue_cannot_be_left_without_hours(xdus):
    with pytest.raises(Refusal, match="Xontro would be left without its opening hours"):
        xdus.withdraw(xdus.exchange.records.get(sequence=1))
