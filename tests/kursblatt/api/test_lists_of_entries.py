"""`POST announcements` without venues, with lists, with warning codes and with a bond's terms."""

from decimal import Decimal

import pytest

from journal.models import Announcement
from tests.support.acting import sender, set_clock
from tests.support.world import BOTH, SAP, made_up_isin

NOON = "2026-12-14 12:00"
LONG = 120
BOND = made_up_isin(999)
ISSUE = {"kind": "new-issues", "isin": BOND, "name": "Anleihe", "venues": BOTH, "listed_on": "2026-12-01"}


def halt(isin=SAP, **fields):
    return {"kind": "suspensions", "isin": isin, "reason": "Ad hoc", **fields}


def delisting(isin=SAP, **fields):
    return {
        "kind": "delistings",
        "isin": isin,
        "venues": ["xontro"],
        "last_trading_on": "2026-12-11",
        **fields,
    }


@pytest.fixture
def send(xdus, time_machine):
    set_clock(time_machine, "2026-12-14 10:00")
    return sender(xdus)


@pytest.fixture(params=[3, LONG])
def isins(xdus, send, request):
    isins = [made_up_isin(number) for number in range(request.param)]
    xdus.load("ISIN;Name\n" + "".join(f"{isin};Papier\n" for isin in isins), "2026-12-14", venue="xontro")
    return isins


def stored(world):
    return world.exchange.records.count(), Announcement.objects.count()


def test_a_suspension_without_venues_covers_a_listing_that_is_still_to_come(xdus, send):
    xdus.list(venues=["xontro"])
    xdus.list("2027-02-01", venues=["quotrix"])
    assert send(halt()).status_code == 201
    assert [xdus.status(NOON, venue=venue) for venue in BOTH] == ["suspended", "not_listed"]
    assert xdus.status("2027-02-01 12:00", venue="quotrix") == "suspended"


@pytest.mark.parametrize("venues", [{}, {"venues": []}])
def test_it_leaves_out_a_venue_where_the_listing_has_ended(xdus, send, venues):
    xdus.list()
    xdus.delist("2026-11-30", venues=["quotrix"])
    answer = send(halt(**venues))
    assert (answer.status_code, answer.json()["warnings"]) == (201, [])
    assert xdus.exchange.records.head().venues == ["xontro"]


def test_without_venues_and_without_any_listing_it_is_recorded_with_a_warning(xdus, send):
    answer = send(halt(name="Unbekannt AG"))
    assert (answer.status_code, set(answer.json()["warning_codes"])) == (201, {"not-listed"})
    assert [xdus.status(NOON, venue=venue) for venue in BOTH] == ["not_listed", "not_listed"]


def test_a_delisting_still_needs_its_venues(xdus, send):
    xdus.list()
    answer = send({"kind": "delistings", "isin": SAP, "last_trading_on": "2027-03-31"})
    assert (answer.status_code, "venues" in answer.json()["detail"]) == (400, True)


def test_each_warning_has_its_code_beside_it(xdus, send):
    xdus.list()
    first = send(halt()).json()
    assert (first["warnings"], first["warning_codes"]) == ([], [])
    second = send(halt(venues=["parkett", "xontro"])).json()
    by_code = dict(zip(second["warning_codes"], second["warnings"], strict=True))
    assert list(by_code) == ["unknown-venue", "already-suspended"]
    assert ("parkett" in by_code["unknown-venue"], "Xontro" in by_code["already-suspended"]) == (True, True)


def test_a_list_is_released_and_answered_in_its_order(xdus, send, isins):
    head = xdus.exchange.records.head().sequence
    answer = send([halt(isin) for isin in isins])
    results = answer.json()["results"]
    assert answer.status_code == 201
    assert [result["sequence"] for result in results] == list(range(head + 1, head + 1 + len(isins)))
    assert all(isin in result["summary"] for isin, result in zip(isins, results, strict=True))
    assert {xdus.status(NOON, isin) for isin in isins} == {"suspended"}
    assert xdus.faults() == []


def test_a_list_of_one_is_answered_as_a_list(xdus, send):
    xdus.list()
    assert [result["state"] for result in send([halt()]).json()["results"]] == ["released"]


@pytest.mark.parametrize(
    ("faulty", "code"),
    [
        (halt(SAP), 422),
        (halt(made_up_isin(0), until_close_on="2026-12-01"), 422),
        (delisting(SAP), 422),
        (halt(made_up_isin(0), colour="red"), 400),
        ("suspend", 400),
    ],
)
def test_a_faulty_last_entry_is_named_and_nothing_is_stored(xdus, send, isins, faulty, code):
    good, before = [halt(isin) for isin in isins], stored(xdus)
    answer = send([*good, faulty], "a")
    assert (answer.status_code, stored(xdus)) == (code, before)
    assert answer.json()["detail"].startswith(f"Entry {len(isins) + 1}: ")
    assert send(good[:1], "a").status_code == 201


def test_one_kind_that_the_key_may_not_send_refuses_the_list(xdus, send):
    xdus.list()
    before = stored(xdus)
    assert sender(xdus, ["suspensions"])([halt(), delisting()]).status_code == 403
    assert stored(xdus) == before


def test_in_a_mixed_list_halts_bind_and_the_rest_awaits_approval(xdus, send, isins):
    entries = [(delisting if number % 2 else halt)(isin) for number, isin in enumerate(isins)]
    results = send(entries).json()["results"]
    for number, (isin, result) in enumerate(zip(isins, results, strict=True)):
        draft = Announcement.objects.get(pk=result["draft"])
        found = (result["state"], draft.stage, bool(result["sequence"]), isin in result["summary"])
        assert found == (
            ("submitted",) * 2 + (False, True) if number % 2 else ("released",) * 2 + (True, True)
        )
    assert [xdus.status(NOON, isin) for isin in isins[:2]] == ["suspended", "active"]


def test_a_list_that_only_awaits_approval_is_accepted_not_created(xdus, send):
    xdus.list()
    assert send([delisting(), ISSUE]).status_code == 202


def test_a_repeated_list_gets_the_first_answer_and_another_list_a_conflict(xdus, send, isins):
    entries = [*(halt(isin) for isin in isins), delisting(isins[0], last_trading_on="2027-03-31")]
    first, before = send(entries, "a"), stored(xdus)
    again = send(entries, "a")
    assert (again.status_code, again.content) == (first.status_code, first.content)
    assert [send(other, "a").status_code for other in (entries[:-1], entries[::-1])] == [409, 409]
    assert stored(xdus) == before


def test_warnings_stand_with_their_entry_and_know_the_entries_before_it(xdus, send, isins):
    entries = [halt(isin) for isin in isins]
    entries[1]["venues"] = ["xontro", "parkett"]
    results = send([*entries, halt(isins[0])]).json()["results"]
    codes = {number: each["warning_codes"] for number, each in enumerate(results) if each["warning_codes"]}
    assert codes == {1: ["unknown-venue"], len(isins): ["already-suspended"]}


def test_two_entries_that_exclude_each_other_refuse_the_list(xdus, send, isins):
    record = xdus.suspend("2026-12-14 09:00", isins[0], name="", venues=["xontro"])
    resumption, before = {"kind": "resumptions", "lifts": record.sequence}, stored(xdus)
    answer = send([resumption, *(halt(isin) for isin in isins[1:]), resumption])
    assert (answer.status_code, stored(xdus)) == (422, before)


def approve(world, answer):
    assert answer.status_code == 202
    world.release(Announcement.objects.get(pk=answer.json()["draft"]))
    return world.api(f"instruments/{BOND}").json()


def test_nested_terms_wait_with_their_draft_and_go_public_with_it(xdus, send):
    answer = send(ISSUE | {"issuer": "Nordbank", "terms": {"coupon": "3.25", "matures_on": "2033-03-15"}})
    assert xdus.api(f"instruments/{BOND}").status_code == 404
    known = approve(xdus, answer)
    assert (known["issuer"], known["terms"]["matures_on"]) == ("Nordbank", "2033-03-15")
    assert Decimal(known["terms"]["coupon"]) == Decimal("3.25")


def test_terms_are_kept_where_left_out_and_taken_away_by_null(xdus, send):
    approve(xdus, send(ISSUE | {"terms": {"coupon": "3.25", "series": "7"}}))
    update = {"kind": "bond-terms", "isin": BOND}
    terms = approve(xdus, send(update | {"terms": {"coupon": "4"}}))["terms"]
    assert (Decimal(terms["coupon"]), terms["series"]) == (4, "7")
    assert approve(xdus, send(update))["terms"] == terms
    assert approve(xdus, send(update | {"terms": terms}))["terms"] == terms
    assert approve(xdus, send(update | {"terms": None}))["terms"] is None


def test_each_entry_of_a_long_list_keeps_its_own_terms(xdus, send):
    issues = [ISSUE | {"isin": made_up_isin(n), "terms": {"series": f"Reihe {n}"}} for n in range(60)]
    results = send(issues).json()["results"]
    for number in (0, 59):
        xdus.release(Announcement.objects.get(pk=results[number]["draft"]))
        assert xdus.api(f"instruments/{made_up_isin(number)}").json()["terms"]["series"] == f"Reihe {number}"


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"cupon": "3"}, "cupon: Unknown field"),
        ({"coupon": "viel"}, "coupon"),
        ({"coupon": "3", "reference_rate": "EURIBOR"}, "excludes a fixed coupon"),
        ([{"coupon": "3"}], "terms"),
    ],
)
def test_faulty_terms_name_their_cause_and_store_nothing(xdus, send, terms, cause):
    before = stored(xdus)
    answer = send(ISSUE | {"terms": terms})
    assert answer.status_code in (400, 422)
    assert (cause in answer.json()["detail"], stored(xdus)) == (True, before)
