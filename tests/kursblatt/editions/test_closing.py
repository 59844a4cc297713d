import pytest

from instruments.models import AllocationLine, Broker, BrokerAllocation, BrokerNumber
from journal.errors import Refusal
from kursblatt.editions.close_edition import close_due_editions
from tests.support.world import SAP, TABLES, World, at, day, entries


def printed(world, on, kind):
    return [entry["isin"] for entry in entries(world.close(on), kind)]


def test_an_edition_holds_the_days_tables_and_is_numbered_by_trading_day(xdus):
    xdus.load_2018()
    data = xdus.close("2018-05-11").data
    assert (data["format"], data["exchange"], data["date"], data["number"]) == (1, "xdus", "2018-05-11", 91)
    assert data["journal_head"] == xdus.exchange.records.head().hash
    assert {s["kind"]: len(s["entries"]) for s in data["sections"]} == {
        "suspensions": 5,
        "listings": 4,
        "evening-suspensions": 3,
    }
    assert [broker["text"] for broker in data["sections"][0]["brokers"]] == [
        "Renell Wertpapierhandelsbank AG (Anleihen – 4258; Aktien – 4270; Fonds – 4271)",
        "ICF BANK AG Wertpapierhandelsbank (4286)",
    ]


def test_each_kind_is_printed_up_to_its_last_day(xdus):
    xdus.load_2018()
    xdus.delist("2018-05-15", announced_on=day("2018-05-11"))

    def counts(on):
        return {section["kind"]: len(section["entries"]) for section in xdus.close(on).data["sections"]}

    assert counts("2018-05-09") == {}
    assert counts("2018-05-14") == {
        "suspensions": 3,
        "listings": 2,
        "delistings": 1,
        "evening-suspensions": 1,
    }
    assert counts("2018-05-15") == {"suspensions": 3, "delistings": 1}
    assert counts("2018-05-16") == {"suspensions": 3}


def test_staff_may_change_the_last_day(xdus):
    xdus.now = at("2018-05-09 10:00")
    xdus.suspend(last_printed_on=day("2018-05-10"))
    xdus.list("2018-05-09", last_printed_on=day("2018-05-11"))
    xdus.now = None
    assert (printed(xdus, "2018-05-11", "suspensions"), printed(xdus, "2018-05-11", "listings")) == (
        [],
        [SAP],
    )


def test_a_suspension_after_the_close_binds_at_once_and_is_printed_next(xdus):
    xdus.now = at("2018-05-11 18:00")
    xdus.list(announced_on=day("2018-01-02"))
    closed = xdus.close("2018-05-11")
    halt = xdus.suspend(until_close_on=day("2018-05-11"))
    assert (xdus.status("2018-05-11 18:00"), halt.announced_on) == ("suspended", day("2018-05-14"))
    assert xdus.close("2018-05-11").document == closed.document
    xdus.now = None
    assert [printed(xdus, f"2018-05-{n}", "suspensions") for n in (11, 14, 15)] == [[], [SAP], []]


def test_a_late_resumption_is_printed_although_the_suspension_has_ended(xdus):
    xdus.now = at("2018-05-11 10:00")
    halt = xdus.suspend()
    xdus.close("2018-05-11")
    xdus.resume(halt, "2018-05-11 18:00", venues=["quotrix"])
    xdus.now = None
    rows = entries(xdus.close("2018-05-14"), "suspensions")
    assert [(row["venues"], row["resumes_at"]) for row in rows] == [
        (["xontro"], None),
        (["quotrix"], "2018-05-11T18:00:00+02:00"),
    ]


def test_an_entry_of_a_day_without_trading_goes_into_the_next_edition(xdus):
    xdus.list("2018-05-12", announced_on=day("2018-05-12"))
    assert [printed(xdus, f"2018-05-{n}", "listings") for n in (11, 14, 15)] == [[], [SAP], []]


def test_a_correction_is_printed_as_such_and_not_in_an_earlier_edition(xdus):
    old = xdus.list("2018-05-16", announced_on=day("2018-05-11"))
    xdus.correct(old, listed_on=day("2018-05-17"), announced_on=day("2018-05-14"))
    friday, monday = xdus.close("2018-05-11"), xdus.close("2018-05-14")
    assert [entries(each, "listings")[0]["listed_on"] for each in (friday, monday)] == [
        "2018-05-16",
        "2018-05-17",
    ]
    assert [entry["replaces"]["sequence"] for entry in entries(monday, "corrections")] == [old.sequence]
    assert entries(xdus.close("2018-05-15"), "corrections") == []
    assert [len(each.later_corrections()) for each in (friday, monday)] == [1, 0]


def test_days_that_take_no_entry_or_no_edition_are_refused(xdus):
    xdus.now = at("2018-05-14 12:00")
    xdus.close("2018-05-11")
    with pytest.raises(Refusal, match="edition of 2018-05-11 is closed"):
        xdus.load(TABLES / "listings.txt", "2018-05-11")
    with pytest.raises(Refusal, match="cannot be announced after the next open edition"):
        xdus.load(TABLES / "listings.txt", "2018-05-15")
    with pytest.raises(Refusal, match="not a trading day"):
        xdus.close("2018-05-12")
    with pytest.raises(Refusal, match="cannot be closed before that day"):
        xdus.close("2018-05-15")


def test_the_scheduler_closes_each_trading_day_since_go_live_in_order(db):
    World("xdus", go_live_on=day("2018-04-27"))

    def closed(now):
        return [str(edition.date) for edition in close_due_editions(at(now))]

    assert closed("2018-04-27 22:14") == []
    assert closed("2018-04-27 22:15") == ["2018-04-27"]
    assert closed("2018-05-03 12:00") == ["2018-04-30", "2018-05-02"]
    assert closed("2018-05-03 12:00") == []


def test_an_allocation_decides_the_broker_that_a_section_names(xdus):
    shares = []
    for name, asset_class in (("Rentenmakler", "bond"), ("Aktienmakler", "share")):
        broker = Broker.objects.create(exchange=xdus.exchange, name=name)
        BrokerNumber.objects.create(broker=broker, number="4711")
        shares.append(AllocationLine(broker=broker, asset_classes=[asset_class]))
    period = {
        "valid_from": day("2018-05-14"),
        "valid_until": day("2018-05-14"),
        "announced_on": day("2018-05-11"),
    }
    xdus.announce(BrokerAllocation, shares, venues=["xontro"], **period)
    xdus.load(f"Name;ISIN;Aussetzung\nSAP;{SAP};11.05.2018 09:00\nSkontroführer: Altmakler (1234)")
    xdus.load(f"ISIN;Name;Art\n{SAP};SAP;Aktie")
    named = [xdus.close(f"2018-05-{n}").data["sections"][0]["brokers"] for n in (11, 14, 15)]
    assert [[broker["text"] for broker in brokers] for brokers in named] == [
        ["Altmakler (1234)"],
        ["Aktienmakler (4711)"],
        ["Altmakler (1234)"],
    ]
