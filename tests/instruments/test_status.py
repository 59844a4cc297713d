from datetime import time

import pytest

from calendar_app.models import CalendarDay, TradingHours
from instruments.models import EarlyCall, EveningSuspension, NewIssue
from journal.errors import Refusal
from tests.support.world import SAP, at, day, entries, made_up_isin


def test_a_listing_counts_from_its_days_start_unless_it_names_a_time(xdus):
    xdus.list("2018-05-11", venues=["xontro"])
    xdus.list("2018-05-11", venues=["quotrix"], listed_from=time(9, 15))
    assert [xdus.status(moment) for moment in ("2018-05-10 23:59:59", "2018-05-11 00:00")] == [
        "not_listed",
        "active",
    ]
    assert [xdus.status(f"2018-05-11 09:{minute}", venue="quotrix") for minute in (14, 15)] == [
        "not_listed",
        "active",
    ]


def test_the_last_day_still_trades(xdus):
    xdus.delist("2018-09-28")
    assert xdus.answer("2018-09-28 19:59").tradable
    assert [xdus.status(moment) for moment in ("2018-09-28 23:59:59", "2018-09-29 00:00")] == [
        "active",
        "delisted",
    ]


def test_the_end_of_one_suspension_does_not_lift_another(xdus):
    first, second = xdus.suspend("2018-05-07 09:00"), xdus.suspend("2018-05-08 09:00", reason="zweite")
    xdus.resume(first, "2018-05-09 09:00")
    assert "stays suspended" in xdus.cautions[0]
    lifting = xdus.resume(second, "2018-05-11 09:00")
    during, after = xdus.answer("2018-05-09 12:00"), xdus.answer("2018-05-11 09:00")
    assert (during.status, during.announcement, during.reason) == ("suspended", second.sequence, "zweite")
    assert (during.since, during.until) == (at("2018-05-07 09:00"), at("2018-05-11 09:00"))
    assert (after.status, after.announcement) == ("active", lifting.sequence)


def test_delisting_outranks_suspension_and_a_relisting_does_not_lift_it(xdus):
    xdus.suspend("2018-05-07 09:00")
    xdus.delist("2018-05-08")
    xdus.list("2018-06-01")
    assert [xdus.status(f"2018-{moment} 12:00") for moment in ("05-09", "06-01")] == ["delisted", "suspended"]


def test_a_change_of_segment_overnight_stays_listed(xdus):
    xdus.list(segment="regulated")
    xdus.list("2018-05-09", segment="freiverkehr")
    xdus.delist("2018-05-08", segment="regulated")
    answer = xdus.answer("2018-05-09 00:00")
    assert (answer.status, answer.segment, answer.since) == ("active", "freiverkehr", at("2018-01-02"))


def test_an_implied_listing_is_warned_of_and_goes_with_its_entry(xdus):
    halt = xdus.suspend("2018-05-07 09:00", venues=["xontro"])
    assert xdus.cautions == [
        f"No earlier listing of {SAP} on Xontro is known. It is taken as listed there before."
    ]
    before = xdus.answer("2018-05-04 12:00")
    assert (before.status, before.since) == ("active", None)
    xdus.withdraw(halt)
    assert xdus.status("2018-05-04 12:00") == xdus.status("2018-05-08 12:00") == "not_listed"


def test_a_resumption_may_lift_one_venue_only(xdus):
    xdus.resume(xdus.suspend("2018-05-07 09:00"), "2018-05-08 09:00", venues=["quotrix"])
    assert [xdus.status("2018-05-08 10:00", venue=venue) for venue in ("xontro", "quotrix")] == [
        "suspended",
        "active",
    ]


def test_a_resumption_follows_its_suspension_through_a_correction(xdus):
    halt = xdus.suspend("2018-05-07 09:00")
    lifting = xdus.resume(halt, "2018-05-08 09:00")
    corrected = xdus.correct(halt, starts_at=at("2018-05-07 08:00"))
    assert [xdus.status(f"2018-05-0{moment}") for moment in ("7 08:30", "8 09:00")] == ["suspended", "active"]
    with pytest.raises(Refusal, match="must come after the suspension"):
        xdus.correct(corrected, starts_at=at("2018-05-08 10:00"))
    xdus.withdraw(lifting)
    assert xdus.status("2018-05-08 09:00") == "suspended"


def test_a_suspension_corrected_to_another_isin_does_not_take_the_resumption_along(xdus):
    halt = xdus.suspend("2018-05-07 09:00")
    xdus.resume(halt, "2018-05-08 09:00")
    corrected = xdus.correct(halt, isin=made_up_isin(1))
    assert xdus.status("2018-05-09 12:00", made_up_isin(1)) == "suspended"
    assert xdus.status("2018-05-09 12:00") == "not_listed"
    xdus.resume(corrected, "2018-05-09 09:00")
    assert xdus.status("2018-05-09 12:00", made_up_isin(1)) == "active"


def test_what_cannot_be_resumed_is_refused(xdus):
    halt = xdus.suspend("2018-05-07 09:00", venues=["xontro"])
    with pytest.raises(Refusal, match="no standing suspension on Quotrix"):
        xdus.resume(halt, "2018-05-08 09:00", venues=["quotrix"])
    xdus.resume(halt, "2018-05-08 09:00")
    with pytest.raises(Refusal, match="already resumes"):
        xdus.resume(halt, "2018-05-09 09:00")


def test_until_the_close_ends_at_each_venues_own_close(xdus):
    xdus.suspend("2018-05-04 10:15", until_close_on=day("2018-05-08"))
    ends = [xdus.answer("2018-05-08 12:00", venue=venue).until for venue in ("xontro", "quotrix")]
    assert ends == [at("2018-05-08 20:00"), at("2018-05-08 22:00")]
    with pytest.raises(Refusal, match="would end before it begins"):
        xdus.suspend("2018-05-04 22:00", until_close_on=day("2018-05-04"))


def test_an_evening_suspension_follows_hours_that_are_extended_later(xdus):
    xdus.about(EveningSuspension, venues=["quotrix"], suspended_on=day("2018-05-11"))
    longer = xdus.announce(
        TradingHours, venues=["quotrix"], opens=time(8), closes=time(23), valid_from=day("2018-05-01")
    )
    late = xdus.answer("2018-05-11 22:30", venue="quotrix")
    assert (late.status, late.market_open, late.until) == ("suspended", True, at("2018-05-11 23:00"))
    xdus.withdraw(longer)
    assert xdus.answer("2018-05-11 21:00", venue="quotrix").until == at("2018-05-11 22:00")
    assert xdus.faults() == []


@pytest.mark.parametrize(
    ("venue", "on", "cause"),
    [("xontro", "2018-05-11", "has no evening suspensions"), ("quotrix", "2018-05-12", "not a trading day")],
)
def test_an_evening_suspension_needs_the_rule_and_a_trading_day(xdus, venue, on, cause):
    with pytest.raises(Refusal, match=cause):
        xdus.about(EveningSuspension, venues=[venue], suspended_on=day(on))


def test_the_end_of_a_resumed_suspension_is_corrected_in_its_resumption(xdus):
    halt = xdus.suspend("2018-05-07 09:00")
    lifting = xdus.resume(halt, "2018-05-08 09:00")
    for longer in ({"resumes_at": at("2018-05-11 09:00")}, {"until_close_on": day("2018-05-11")}):
        with pytest.raises(
            Refusal, match=f"Announcement {lifting.sequence} resumes this suspension at 08.05.2018 09:00"
        ):
            xdus.correct(halt, **longer)
    xdus.correct(halt, resumes_at=at("2018-05-08 09:00"))
    xdus.correct(lifting, resumes_at=at("2018-05-11 09:00"))
    assert xdus.status("2018-05-09 12:00") == "suspended"


@pytest.mark.parametrize(
    ("until", "resumed", "warning"),
    [
        (None, "2018-05-09 11:50", None),
        (None, "2018-05-07 09:01", "says afterwards that it was not from 07.05.2018 09:01"),
        ("2018-05-07", "2018-05-09 12:00", "had its end at 07.05.2018 20:00. This prolongs it"),
        ("2018-05-11", "2018-05-09 12:00", None),
    ],
)
def test_a_resumption_that_rewrites_the_past_or_prolongs_is_warned_of(xdus, until, resumed, warning):
    xdus.now = at("2018-05-07 09:00")
    xdus.list()
    halt = xdus.suspend(venues=["xontro"], until_close_on=day(until))
    xdus.now = at("2018-05-09 12:00")
    xdus.resume(halt, resumed)
    assert [warning in text for text in xdus.cautions] == ([True] if warning else [])


def test_a_suspension_before_an_announced_listing_says_that_it_lists_nothing(xdus):
    xdus.now = at("2018-05-07 09:00")
    xdus.list("2018-06-01", venues=["xontro"])
    halt = xdus.suspend(venues=["xontro"])
    assert "does not list it" in xdus.cautions[-1]
    xdus.resume(halt, "2018-05-08 09:00")
    assert xdus.status("2018-05-08 10:00") == "not_listed"
    xdus.suspend("2018-07-02 09:00", venues=["xontro"])
    assert xdus.cautions == []


@pytest.mark.parametrize("days", [("2018-05-14", "2018-05-22"), ("2018-05-22", "2018-05-14")])
def test_a_second_listing_or_delisting_is_warned_of_but_not_a_correction(xdus, days):
    for on in days:
        xdus.list(on, venues=["xontro"])
    assert ["before its listing of 22.05.2018" in text for text in xdus.cautions] == [True]
    first = xdus.delist(days[0].replace("05", "06"), venues=["xontro"])
    xdus.correct(first, reason="Anders")
    assert xdus.cautions == []
    xdus.delist(days[1].replace("05", "06"), venues=["xontro"])
    assert ["its delisting of 23.06.2018" in text for text in xdus.cautions] == [True]


def test_a_lifting_leaves_the_eu_form_with_its_suspension(xdus):
    xdus.resume(halt := xdus.suspend("2018-05-07 09:00"), "2018-05-08 09:00")
    assert [row["action"] for row in xdus.api("suspensions").json()["results"]].count("lifting") == 1
    xdus.withdraw(halt)
    assert xdus.api("suspensions").json()["results"] == []


def test_a_delisting_ends_an_open_suspension_in_the_bulletin_and_the_eu_form(xdus):
    announced = {"announced_on": day("2018-05-04")}
    xdus.suspend("2018-05-04 09:00", **announced)
    xdus.delist("2018-05-08", venues=["xontro"], **announced)
    printed = [entries(xdus.close(f"2018-05-0{n}"), "suspensions")[0]["venues"] for n in (8, 9)]
    assert printed == [["xontro", "quotrix"], ["quotrix"]]
    rows = [row for row in xdus.api("suspensions").json()["results"] if row["action"] == "suspension"]
    assert sorted((row["ongoing"], row["effective_to"]) for row in rows) == [
        (False, "2018-05-08T22:00:00Z"),
        (True, None),
    ]


def test_an_evening_suspension_is_void_on_a_day_that_ends_before_it(xdus):
    on = day("2018-05-09")
    xdus.about(EveningSuspension, venues=["quotrix"], suspended_on=on, announced_on=on)
    xdus.announce(
        CalendarDay, day=on, name="Kurz", trading=True, settlement=True, opens=time(8), closes=time(14)
    )
    assert "entfällt daher" in xdus.get(xdus.close(on).get_absolute_url()).text
    assert xdus.api("suspensions").json()["results"] == []


def test_a_mistyped_isin_renames_no_other_instrument(xdus):
    xdus.list(name="SAP SE")
    xdus.withdraw(xdus.list("2018-05-07", name="NFON AG"))
    assert xdus.exchange.instruments.get().name == "SAP SE"
    xdus.withdraw(xdus.list(isin=made_up_isin(1), name="Irrtum AG"))
    xdus.list(isin=made_up_isin(1), name="Richtig AG")
    assert xdus.exchange.instruments.get(isin=made_up_isin(1)).name == "Richtig AG"


def test_an_increase_of_what_is_unlisted_or_in_another_segment_is_warned_of(xdus):
    xdus.list(venues=["xontro"], segment="freiverkehr")
    xdus.about(NewIssue, listed_on=day("2018-05-09"), increase=1000)
    assert [text[:22] for text in xdus.cautions] == ["No listing of DE000716", "This increase moves DE"]


def test_a_call_whose_repayment_is_moved_warns_of_its_last_day(xdus):
    xdus.now = at("2018-05-04 10:15")
    xdus.list()
    moved = xdus.correct(xdus.about(EarlyCall, repaid_on=day("2018-05-17")), repaid_on=day("2018-05-14"))
    assert xdus.cautions == [
        "The last day whose trades settle before the repayment is 09.05.2018. The day given counts."
    ]
    assert moved.summary.endswith("Rückzahlung am 14.05.2018")
    xdus.correct(moved, legal_basis="§ 1")
    assert (
        "An ihre Stelle tritt die Bekanntmachung"
        in xdus.get(xdus.close("2018-05-04").get_absolute_url()).text
    )
