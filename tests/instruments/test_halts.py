"""A halt binds wherever it can, by the planned calendar and the clock's own time."""

from datetime import time

import pytest
from django.utils import timezone

from calendar_app.models import Closure, EveningRule
from instruments.models import EveningSuspension, Listing, Suspension
from journal.actions.approve import reject, submit
from journal.actions.release import release
from journal.actors import OPERATOR
from journal.errors import Refusal
from tests.support.acting import approved_for_later, sender, set_clock
from tests.support.world import BOTH, SAP, at, day, made_up_isin

TODAY = "2026-12-14"
HALT = {"kind": "suspensions", "isin": SAP, "venues": BOTH, "reason": "Ad hoc"}
UNTIL_CLOSE = HALT | {"until_close_on": TODAY}
QUOTRIX = ["quotrix"]


@pytest.fixture(autouse=True)
def clock(time_machine):
    def move_to(hour, on=TODAY):
        set_clock(time_machine, f"{on} {hour}")

    move_to("07:00")
    return move_to


@pytest.fixture
def send(xdus):
    xdus.list()
    return sender(xdus)


def on_both(world, hour, on=TODAY):
    return [world.status(f"{on} {hour}", venue=venue) for venue in BOTH]


def close_quotrix(world, **fields):
    return world.announce(Closure, venues=QUOTRIX, reason="Netzausfall", **fields)


def reopen(world, closure):
    # Imported here, so that the other tests load against a release without reopenings.
    from calendar_app.models import Reopening

    world.announce(Reopening, lifts=closure)


@pytest.fixture(
    params=[
        pytest.param(reopen, id="reopening"),
        pytest.param(lambda world, closure: world.correct(closure, ends_at=timezone.now()), id="correction"),
        pytest.param(lambda world, closure: world.withdraw(closure), id="withdrawal"),
    ]
)
def lift(request):
    return request.param


def test_an_evening_table_that_arrives_during_a_closure_binds_after_it(xdus, clock, lift):
    xdus.list()
    clock("07:30")
    closure = close_quotrix(xdus)
    clock("09:00")
    report = xdus.load(f"Datum;ISIN;Name\n14.12.2026;{SAP};Muster AG\n", TODAY)
    assert (report.errors, report.released) == ([], 1)
    clock("11:00")
    lift(xdus, closure)
    assert xdus.answer(f"{TODAY} 19:59", venue="quotrix").tradable
    assert on_both(xdus, "20:30") == ["active", "suspended"]
    assert xdus.faults() == []


def test_a_suspension_until_the_close_binds_on_a_venue_that_is_closed_just_then(xdus, send, clock, lift):
    clock("15:00")
    closure = close_quotrix(xdus)
    clock("15:30")
    assert send(UNTIL_CLOSE).status_code == 201
    clock("16:00")
    lift(xdus, closure)
    assert on_both(xdus, "16:30") == ["suspended", "suspended"]
    ends = [xdus.answer(f"{TODAY} 16:30", venue=venue).until for venue in BOTH]
    assert ends == [at(f"{TODAY} 20:00"), at(f"{TODAY} 22:00")]
    assert xdus.faults() == []


def test_a_backdated_closure_takes_a_suspension_out_of_neither_status_nor_eu_form(xdus, clock):
    xdus.list()
    clock("15:05")
    xdus.suspend(f"{TODAY} 15:05", venues=QUOTRIX, until_close_on=day(TODAY))
    clock("15:10")
    close_quotrix(xdus, starts_at=at(f"{TODAY} 15:00"))
    assert [xdus.status(f"{TODAY} {hour}", venue="quotrix") for hour in ("15:05", "21:59", "22:00")] == [
        "suspended",
        "suspended",
        "active",
    ]
    rows = xdus.api("suspensions").json()["results"]
    assert [
        (row["effective_from"], row["effective_to"]) for row in rows if row["action"] == "suspension"
    ] == [(f"{TODAY}T14:05:00Z", f"{TODAY}T21:00:00Z")]


def test_a_closure_does_not_shorten_a_running_suspension(xdus, clock):
    xdus.list()
    xdus.suspend(f"{TODAY} 09:00", until_close_on=day(TODAY))
    clock("15:00")
    close_quotrix(xdus)
    assert xdus.answer(f"{TODAY} 10:00", venue="quotrix").until == at(f"{TODAY} 22:00")


def test_a_closure_of_the_whole_day_does_not_remove_its_evening_suspension(xdus):
    xdus.list()
    xdus.about(EveningSuspension, venues=QUOTRIX, suspended_on=day(TODAY))
    close_quotrix(xdus)
    assert on_both(xdus, "20:30") == ["active", "suspended"]


def test_an_evening_suspension_follows_the_evening_time_there_and_back(xdus):
    xdus.list()
    xdus.about(EveningSuspension, venues=QUOTRIX, suspended_on=day("2026-12-16"))
    rule = xdus.announce(
        EveningRule, venues=QUOTRIX, suspensions_from=time(18), next_day_from=time(18), valid_from=day(TODAY)
    )
    assert [on_both(xdus, hour, "2026-12-16")[1] for hour in ("17:59", "19:00")] == ["active", "suspended"]
    assert xdus.api("suspensions").json()["results"][0]["effective_from"] == "2026-12-16T17:00:00Z"
    assert xdus.faults() == []
    xdus.withdraw(rule)
    assert [on_both(xdus, hour, "2026-12-16")[1] for hour in ("19:00", "20:00")] == ["active", "suspended"]


def test_a_later_evening_time_says_that_it_opens_trading(xdus):
    xdus.list()
    xdus.about(EveningSuspension, venues=QUOTRIX, suspended_on=day("2026-12-16"))
    xdus.announce(EveningRule, venues=QUOTRIX, suspensions_from=time(21), valid_from=day(TODAY))
    assert xdus.answer("2026-12-16 20:30", venue="quotrix").tradable
    assert any(SAP in text and "tradable" in text for text in xdus.cautions)


@pytest.fixture
def after_a_fast_clock(xdus, send, clock):
    clock("12:00")
    xdus.list(isin=made_up_isin(1))
    clock("10:00")


def test_a_suspension_starts_now_though_an_earlier_record_bears_a_later_time(xdus, send, after_a_fast_clock):
    assert send(HALT).status_code == 201
    assert xdus.api(f"venues/xontro/status/{SAP}").json()["status"] == "suspended"
    assert xdus.status(f"{TODAY} 10:01", known_at=f"{TODAY} 12:01") == "suspended"
    assert xdus.faults() == []


def test_so_does_one_from_the_desk(xdus, after_a_fast_clock):
    form = {"isin": SAP, "venues": BOTH, "reason": "Ad hoc"}
    assert xdus.login("surveillance").post("/admin/xdus/suspend/", form).status_code == 302
    assert on_both(xdus, "10:01") == ["suspended", "suspended"]


def test_so_does_a_closure(xdus, after_a_fast_clock):
    close_quotrix(xdus)
    assert not xdus.answer(f"{TODAY} 10:01", venue="quotrix").market_open


def test_a_second_open_suspension_by_key_is_taken_with_a_warning_and_outlasts_the_first(xdus, send, clock):
    first = send(HALT).json()
    clock("09:00")
    second = send(HALT | {"reason": "Anordnung"})
    assert second.status_code == 201
    assert any("already suspended" in text for text in second.json()["warnings"])
    clock("10:00")
    assert send({"kind": "resumptions", "lifts": first["sequence"], "venues": BOTH}).status_code == 201
    assert on_both(xdus, "11:00") == ["suspended", "suspended"]


def test_the_end_of_a_partly_resumed_suspension_can_be_prolonged_for_the_rest(xdus, clock):
    xdus.list()
    halt = xdus.suspend(f"{TODAY} 09:00", until_close_on=day(TODAY))
    clock("11:00")
    xdus.resume(halt, f"{TODAY} 11:00", venues=["xontro"])
    xdus.correct(halt, until_close_on=day("2026-12-16"))
    days = (TODAY, "2026-12-16", "2026-12-17")
    assert [on_both(xdus, "12:00", on) for on in days] == [
        ["active", "suspended"],
        ["active", "suspended"],
        ["active", "active"],
    ]


@pytest.mark.parametrize(
    ("change", "isin", "venue"),
    [({"venues": QUOTRIX}, SAP, "Quotrix"), ({"isin": made_up_isin(1)}, made_up_isin(1), "Xontro")],
)
def test_moving_an_old_resumed_suspension_warns_that_it_binds_now(xdus, change, isin, venue):
    xdus.list()
    xdus.list(isin=made_up_isin(1))
    halt = xdus.suspend("2026-03-02 09:00", venues=["xontro"])
    xdus.resume(halt, "2026-03-03 09:00")
    xdus.correct(halt, **change)
    assert xdus.status(f"{TODAY} 07:01", isin, venue.lower()) == "suspended"
    assert any(f"{isin} is suspended on {venue} now" in text for text in xdus.cautions)


def assert_taken_and_named(answer, name):
    assert answer.status_code == 201
    assert any(name in text for text in answer.json()["warnings"])


def test_an_unknown_venue_is_named_and_the_halt_binds_on_the_other(xdus, send):
    assert_taken_and_named(send(HALT | {"venues": ["parkett", "quotrix"]}), "parkett")
    assert on_both(xdus, "09:00") == ["active", "suspended"]


def test_a_venue_where_it_is_not_listed_is_named_and_stays_unlisted(xdus):
    xdus.list(venues=["xontro"])
    assert_taken_and_named(sender(xdus)(UNTIL_CLOSE), "Quotrix")
    assert on_both(xdus, "09:00") == ["suspended", "not_listed"]
    assert on_both(xdus, "09:00", "2026-12-15") == ["active", "not_listed"]


def test_a_venue_where_it_is_delisted_is_named(xdus, send):
    xdus.delist("2026-11-30", venues=QUOTRIX)
    assert_taken_and_named(send(HALT), "Quotrix")
    assert on_both(xdus, "09:00") == ["suspended", "delisted"]


def test_a_venue_that_has_closed_for_the_day_is_named(xdus, send, clock):
    clock("20:30")
    assert_taken_and_named(send(UNTIL_CLOSE), "Xontro")
    assert on_both(xdus, "21:00") == ["active", "suspended"]


def test_a_venue_that_has_closed_for_the_day_does_not_refuse_a_row_either(xdus, clock):
    xdus.list()
    clock("20:30")
    table = f"Name;ISIN;Aussetzung;Xontro;Quotrix\nMuster AG;{SAP};14.12.2026 / 20:30 bis 14.12.2026 (Börsenschluss);X;X\n"
    report = xdus.load(table, TODAY)
    assert report.errors == []
    assert any("Xontro" in finding.message for finding in report.warnings)
    assert on_both(xdus, "21:00") == ["active", "suspended"]
    again = xdus.load(table, TODAY)
    assert (again.errors, again.created) == ([], 0)


def test_a_venue_without_an_evening_rule_is_named(xdus):
    xdus.list()
    xdus.about(EveningSuspension, venues=BOTH, suspended_on=day(TODAY))
    assert any("Xontro" in text for text in xdus.cautions)
    assert on_both(xdus, "20:30") == ["active", "suspended"]


def test_a_halt_that_can_bind_nowhere_is_refused(xdus, send, clock):
    clock("22:30")
    count = xdus.exchange.records.count()
    assert [send(body).status_code for body in (UNTIL_CLOSE, HALT | {"venues": ["parkett"]})] == [422, 422]
    assert xdus.exchange.records.count() == count


SECRET = {"isin": SAP, "name": "Geheim AG", "venues": BOTH, "listed_on": day("2026-12-21")}


def test_release_refuses_a_draft_until_its_embargo_ends(xdus, clock):
    draft = xdus.draft(Listing, release_at=at(f"{TODAY} 18:00"), **SECRET)
    with pytest.raises(Refusal, match=r"14\.12\.2026 18:00"):
        xdus.release(draft)
    assert xdus.api(f"instruments/{SAP}").status_code == 404
    clock("18:00")
    xdus.release(draft)
    assert xdus.status("2026-12-21 12:00") == "active"


def test_release_refuses_an_approved_draft_before_its_time(xdus):
    with pytest.raises(Refusal, match=r"14\.12\.2026 18:00"):
        xdus.release(approved_for_later(xdus, Listing, f"{TODAY} 18:00", **SECRET))


def test_release_refuses_a_rejected_draft_until_it_is_submitted_again(xdus):
    draft = xdus.draft(Listing, **SECRET)
    reject([draft], "Noch nicht", OPERATOR)
    with pytest.raises(Refusal, match="rejected"):
        xdus.release(draft)
    assert xdus.api(f"instruments/{SAP}").status_code == 404
    submit([draft], OPERATOR)
    xdus.release(draft)
    assert xdus.status("2026-12-21 12:00") == "active"


def test_surveillance_cannot_release_a_rejected_suspension_alone(xdus):
    xdus.list()
    draft = xdus.draft(Suspension, isin=SAP, venues=BOTH)
    reject([draft], "Falsches Papier", OPERATOR)
    with pytest.raises(Refusal, match="rejected"):
        release([draft], xdus.login("surveillance").actor, alone=True)
    assert on_both(xdus, "09:00") == ["active", "active"]
