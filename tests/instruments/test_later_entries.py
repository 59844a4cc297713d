"""What comes later does not make an earlier entry say more than it did."""

from tests.support.world import BOTH, SAP, day


def test_a_delisting_dated_before_a_first_listing_does_not_bring_the_stock_back(xdus):
    xdus.load(f"ISIN;Name\n{SAP};SAP SE\n", "2018-05-03", venue="xontro")
    xdus.list("2018-05-22")
    xdus.delist("2018-05-11")
    assert [xdus.status(f"2018-05-{n} 12:00") for n in ("08", "15", "22")] == [
        "not_listed",
        "not_listed",
        "active",
    ]


def test_the_delisting_of_a_change_of_segment_may_come_second(xdus):
    xdus.load(f"ISIN;Name\n{SAP};SAP SE\n", "2018-05-03", venue="xontro")
    xdus.list("2018-05-22", segment="freiverkehr")
    xdus.delist("2018-05-21", segment="regulated")
    assert [xdus.status(f"2018-05-{n} 12:00") for n in ("08", "22")] == ["active", "active"]
    assert any("tradable on Xontro" in text for text in xdus.cautions)


def test_a_table_without_venues_does_not_resume_a_venue_that_the_suspension_has_gained(xdus):
    xdus.list()
    halt = xdus.suspend("2018-05-11 09:00", venues=["xontro"], announced_on=day("2018-05-11"))
    table = f"Name;ISIN;Aussetzung;Wiederaufnahme\nMuster AG;{SAP};11.05.2018 09:00;11.05.2018 10:00\n"
    assert xdus.load(table).released == 1
    xdus.correct(halt, venues=BOTH)
    report = xdus.load(table)
    assert (report.released, xdus.status("2018-05-11 12:00", venue="quotrix")) == (0, "suspended")
    assert "not for Quotrix" in report.warnings[0].message
