from decimal import Decimal

import pytest

from journal.errors import Refusal
from rulebooks.models import LiquidityBands, TickException, TickRule
from rulebooks.rules.ticks import band_for, next_band_day, rts11_table
from tests.support.world import World, at, day, made_up_isin

STOCK = {
    "eu": "Aktie;DE;6",
    "swiss": "Aktie;ch;1",
    "british": "Aktie;GB;6",
    "foreign": "Aktie;US;",
    "receipt": "Aktienzertifikat;;3",
    "etf": "ETF;;6",
    "bond": "Anleihe;;",
    "no band": "Aktie;DE;",
    "no home": "Aktie;;6",
    "no class": ";;",
}
ISINS = {name: made_up_isin(number) for number, name in enumerate(STOCK)}


@pytest.fixture
def xham(db):
    world = World("xham")
    rows = "".join(f"{ISINS[name]};{name};{facts}\n" for name, facts in STOCK.items())
    assert world.load("ISIN;Name;Art;Heimatmarkt;Liquiditätsband\n" + rows, "2018-01-30").created == len(
        STOCK
    )
    return world


def tick(world, name, price, moment="2018-05-11T10:00", venue="lsx"):
    answer = world.api(f"venues/{venue}/tick-size/{ISINS[name]}", price=price, at=moment)
    return (
        (answer.json()["tick_size"], answer.json()["on_tick"])
        if answer.status_code == 200
        else (answer.status_code, answer.json()["detail"])
    )


def test_the_worked_cases(xham):
    cases = {
        ("eu", "9.999"): ("0.001", True),
        ("eu", "10"): ("0.002", True),
        ("eu", "10.001"): ("0.002", False),
        ("swiss", "50000"): ("500", True),
        ("foreign", "0.999"): ("0.001", True),
        ("foreign", "1.005"): ("0.01", False),
        ("receipt", "96.50"): ("0.1", True),
        ("etf", "96.50"): ("0.01", True),
        ("bond", "99.9995"): ("0.001", False),
    }
    assert {case: tick(xham, *case) for case in cases} == cases


@pytest.mark.parametrize(
    ("name", "cause"),
    [("no band", "liquidity band"), ("no home", "home market"), ("no class", "asset class")],
)
def test_a_missing_fact_is_an_error(xham, name, cause):
    status, detail = tick(xham, name, "10")
    assert (status, cause in detail) == (422, True)


def test_no_rule_means_no_check_and_a_bad_price_is_refused(xham):
    assert tick(xham, "no class", "1.23456", "2018-01-29T23:59") == (None, True)
    assert {tick(xham, "eu", price)[0] for price in ("0", "-1", "9,5", "1e3", "NaN")} == {400}


def test_the_united_kingdom_leaves_the_table_with_2021(xham):
    assert [tick(xham, "british", "5", moment)[0] for moment in ("2020-12-31T23:59", "2021-01-01T00:00")] == [
        "0.001",
        "0.01",
    ]


def test_new_bands_apply_from_the_first_monday_of_april(xham):
    xham.now = at("2030-03-01 10:00")
    xham.announce(LiquidityBands, bands=f"{ISINS['eu']} 1")
    assert [tick(xham, "eu", "10", moment)[0] for moment in ("2030-03-31T23:59", "2030-04-01T00:00")] == [
        "0.002",
        "0.1",
    ]


def test_a_changed_parameter_applies_from_its_moment_and_an_earlier_at_gets_the_old(xham):
    record = xham.announce(
        TickRule,
        venues=["lsx"],
        foreign_tick_from=Decimal("0.05"),
        effective_at=at("2018-06-01 12:00"),
        ends_at=at("2018-06-02"),
    )
    moments = ("2018-06-01T11:59", "2018-06-01T12:00", "2018-06-02T00:00")
    assert [tick(xham, "foreign", "2", moment)[0] for moment in moments] == ["0.01", "0.05", "0.01"]
    assert tick(xham, "foreign", "2", moments[1], "xontro")[0] == "0.01"
    rules = [
        {r["rule"]: r for r in xham.api("venues/lsx/rules", at=moment).json()["results"]}
        for moment in moments
    ]
    assert rules[0].keys() == {"tick-sizes", "hours", "settlement-cycle"}
    assert [each["tick-sizes"]["announcement"] == record.sequence for each in rules] == [False, True, False]


def test_exceptions_are_for_securities_outside_the_table(xham):
    start = {"effective_at": at("2018-05-01")}
    xham.announce(TickException, isin=ISINS["etf"], outside_regime=True, **start)
    record = xham.announce(TickException, isin=ISINS["bond"], tick_size=Decimal("0.05"), **start)
    assert (tick(xham, "etf", "96.501"), tick(xham, "bond", "99.01")) == (("0.001", True), ("0.05", False))
    assert (
        xham.api(f"venues/lsx/tick-size/{ISINS['bond']}", price="1").json()["announcement"] == record.sequence
    )
    with pytest.raises(Refusal, match="no exceptions"):
        xham.announce(TickException, isin=ISINS["eu"], tick_size=Decimal(1))


def test_withdrawing_a_list_takes_its_facts_back(xham):
    xham.load(f"ISIN;Name;Heimatmarkt\n{ISINS['no home']};X;US\n{ISINS['eu']};Y;US")
    assert tick(xham, "no home", "2") == tick(xham, "eu", "2") == ("0.01", True)
    xham.withdraw(xham.exchange.records.head())
    assert (tick(xham, "no home", "2")[0], tick(xham, "eu", "2")[0]) == (422, "0.0005")


@pytest.mark.once
def test_the_table_and_the_bands():
    table = rts11_table()
    assert (len(table), table[-1].price_from, table[-1].ticks) == (19, 50000, (500, 200, 100, 50, 20, 10))
    assert [str(table[0].ticks[band - 1]) for band in (1, 2, 3, 6)] == [
        "0.0005",
        "0.0002",
        "0.0001",
        "0.0001",
    ]
    assert [band_for(trades) for trades in (0, 9, 10, 80, 600, 2000, 8999, 9000)] == [1, 1, 2, 3, 4, 5, 5, 6]
    assert [str(next_band_day(day(on))) for on in ("2019-04-01", "2019-04-02")] == [
        "2019-04-01",
        "2020-04-06",
    ]
