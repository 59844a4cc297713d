"""`kursblatt announce`: the operator enters, corrects and withdraws without the web."""

import io
import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from journal.models import Announcement
from tests.support.acting import set_clock
from tests.support.world import BOTH, SAP, World, at, day, made_up_isin

NOON = "2026-12-14 12:00"
HALT = {"kind": "suspensions", "isin": SAP, "reason": "Großaktionär"}
WHY = {"explanation": "Zahlendreher"}


@pytest.fixture
def run(xdus, time_machine, monkeypatch):
    """Runs the command with `body` on standard input, and returns what it printed there and as errors."""
    set_clock(time_machine, "2026-12-14 10:00")
    xdus.list()

    def call(body, *options, file="-"):
        data = body if isinstance(body, bytes) else json.dumps(body, ensure_ascii=False).encode()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        out, errors = io.StringIO(), io.StringIO()
        call_command("announce", str(file), *options, stdout=out, stderr=errors)
        return out.getvalue(), errors.getvalue()

    return call


@pytest.fixture
def release(xdus, run):
    def call(body, *options):
        (result,) = json.loads(run(body, "--release", "--json", *options)[0])["results"]
        return xdus.exchange.records.get(sequence=result["sequence"])

    return call


def stored(world):
    return world.exchange.records.count(), Announcement.objects.count()


def test_a_suspension_from_standard_input_binds_at_once(xdus, run):
    out, errors = run(HALT, "--release")
    record = xdus.exchange.records.head()
    assert (out, errors) == (f"Released as {record.sequence}: {record.summary}\n", "")
    assert [xdus.answer(NOON, venue=venue).reason for venue in BOTH] == ["Großaktionär"] * 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_as_editors_save_it(xdus, run, tmp_path, encoding):
    path = tmp_path / "halt.json"
    path.write_text(json.dumps(HALT, ensure_ascii=False), encoding)
    run(b"", "--release", file=path)
    assert xdus.answer(NOON).reason == "Großaktionär"


def test_without_release_even_a_suspension_only_awaits_approval(xdus, run):
    (result,) = json.loads(run(HALT, "--json")[0])["results"]
    assert (result["state"], result["sequence"], xdus.status(NOON)) == ("submitted", None, "active")
    assert "awaits approval" in run(HALT)[0]
    xdus.release(Announcement.objects.get(pk=result["draft"]))
    assert xdus.status(NOON) == "suspended"


def test_json_gives_a_result_for_each_entry_and_a_later_entry_sees_the_earlier(xdus, run):
    isin = made_up_isin(1)
    listing = {"kind": "listings", "isin": isin, "name": "Neu AG", "venues": BOTH, "listed_on": "2026-12-01"}
    out, errors = run([listing, HALT | {"isin": isin}], "--release", "--json")
    records = xdus.exchange.records.filter(kind__in=["listings", "suspensions"]).order_by("sequence")[1:]
    assert [
        (result["state"], result["sequence"], result["summary"], result["warnings"])
        for result in json.loads(out)["results"]
    ] == [("released", record.sequence, record.summary, []) for record in records]
    assert (errors, xdus.status(NOON, isin)) == ("", "suspended")


def test_warnings_go_to_standard_error_or_into_the_json(xdus, run):
    body = HALT | {"venues": ["xontro", "parkett"], "until_close_on": "2026-12-14"}
    assert "parkett" in run(body, "--release")[1]
    assert "parkett" in json.loads(run(body, "--release", "--json")[0])["results"][0]["warnings"][0]
    assert xdus.status(NOON) == "suspended"


def test_the_operator_implies_a_listing_and_is_told(xdus, run):
    body = HALT | {"isin": made_up_isin(1), "name": "Alt AG", "venues": ["xontro"]}
    assert "taken as listed" in run(body, "--release")[1]
    assert xdus.status(NOON, made_up_isin(1)) == "suspended"


def test_date_is_the_announcement_day_but_never_that_of_a_closed_edition(xdus, run, release):
    assert release(HALT, "--date", "2026-12-11").announced_on == day("2026-12-11")
    assert release(HALT).announced_on == day("2026-12-14")
    xdus.close("2026-12-11")
    with pytest.raises(CommandError, match="closed"):
        run(HALT, "--release", "--date", "2026-12-11")


def test_with_several_exchanges_one_must_be_chosen(xdus, run):
    xham = World("xham")
    with pytest.raises(CommandError, match="--exchange"):
        run(HALT, "--release")
    run(HALT, "--release", "--exchange", "xdus")
    assert (xdus.status(NOON), xham.exchange.records.filter(kind="suspensions").count()) == ("suspended", 0)


def test_the_operator_closes_and_reopens_a_venue(xdus, release):
    closure = release({"kind": "closures", "venues": ["xontro"], "reason": "Netzausfall", "open_ended": True})
    assert not xdus.answer("2026-12-16 12:00").tradable
    release({"kind": "reopenings", "lifts": closure.sequence, "reopens_at": "2026-12-16T11:00"})
    assert [xdus.answer(f"2026-12-16 {hour}").tradable for hour in ("10:59", "11:00")] == [False, True]


@pytest.mark.parametrize("kind", [{}, {"kind": "suspensions"}])
def test_a_correction_keeps_what_it_leaves_out(xdus, release, time_machine, kind):
    first = release(HALT | {"venues": ["quotrix"], "until_close_on": "2026-12-15"})
    set_clock(time_machine, "2026-12-14 11:00")
    second = release({**kind, **WHY, "replaces": first.sequence, "until_close_on": "2026-12-16"})
    assert second.data["content"] == first.data["content"] | {"until_close_on": "2026-12-16"}
    assert (second.replaces, second.venues, second.data["explanation"]) == (
        first,
        ["quotrix"],
        "Zahlendreher",
    )
    assert xdus.answer(NOON, venue="quotrix").until == at("2026-12-16 22:00")


def test_null_in_a_correction_empties_a_field(xdus, release):
    first = release(HALT | {"until_close_on": "2026-12-15"})
    release({**WHY, "replaces": first.sequence, "until_close_on": None})
    assert xdus.status("2027-06-01 12:00") == "suspended"


def test_a_correction_keeps_values_that_differ_from_the_defaults_and_the_other_terms(xdus, release):
    isin = made_up_isin(1)
    issue = {"kind": "new-issues", "isin": isin, "name": "Anleihe", "venues": BOTH, "listed_on": "2026-12-21"}
    own = {"segment": "freiverkehr", "subject_to_tender": True, "asset_class": "bond"}
    first = release(issue | own | {"terms": {"coupon": "3.25", "currency": "USD"}})
    second = release({**WHY, "replaces": first.sequence, "listed_on": "2026-12-22"})
    third = release({**WHY, "replaces": second.sequence, "terms": {"coupon": "3.52"}})
    assert {name: third.data["content"][name] for name in own} == own
    terms = xdus.api(f"instruments/{isin}").json()["terms"]
    assert (Decimal(terms["coupon"]), terms["currency"]) == (Decimal("3.52"), "USD")


def test_a_withdrawal_undoes_its_announcement_once_released(xdus, run, release):
    withdrawal = {**WHY, "kind": "withdrawals", "replaces": release(HALT).sequence}
    run(withdrawal)
    assert xdus.status(NOON) == "suspended"
    assert "tradable" in run(withdrawal, "--release")[1]
    assert (xdus.status(NOON), xdus.faults()) == ("active", [])
    with pytest.raises(CommandError, match="already been replaced"):
        run(withdrawal, "--release")


def test_two_replacements_of_one_announcement_refuse_the_list(xdus, run, release):
    about = {**WHY, "replaces": release(HALT).sequence}
    before = stored(xdus)
    with pytest.raises(CommandError, match=r"Entry 2: .*already been replaced"):
        run([about | {"reason": "Anders"}, about | {"kind": "withdrawals"}], "--release")
    assert stored(xdus) == before


def test_a_long_list_is_released_whole_or_not_at_all(xdus, run):
    listing = {"kind": "listings", "name": "Neu AG", "venues": BOTH, "listed_on": "2026-12-01"}
    entries = [listing | {"isin": made_up_isin(number)} for number in range(70)]
    before = stored(xdus)
    with pytest.raises(CommandError, match="Entry 71: "):
        run([*entries, HALT | {"until_close_on": "2026-12-01"}], "--release")
    assert stored(xdus) == before
    run(entries, "--release")
    assert stored(xdus) == (before[0] + 70, before[1] + 70)


LISTING = "the sequence of the listing"


@pytest.mark.parametrize("options", [(), ("--release",)], ids=["draft", "release"])
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "not JSON|empty"),
        (b'{\n"kind": }', "line 2"),
        (b'{"kind": "suspensions", "isin": "A", "isin": "B"}', "isin.* twice"),
        ([], "no entry"),
        ([HALT, 7], "Entry 2: .*object"),
        ({"isin": SAP}, "kind: give one of"),
        (HALT | {"kind": ["suspensions"]}, "kind: give one of"),
        (HALT | {"start": "now"}, "start: Unknown field"),
        (HALT | {"isin": SAP[:-1] + "1"}, "check digit"),
        (HALT | {"venues": ["parkett"]}, "Unknown venue"),
        (HALT | WHY, "explanation"),
        ([HALT, HALT | {"isin": made_up_isin(1)}], "Entry 2: .*name is needed"),
        ({"replaces": LISTING, "remark": "Anders"}, "explanation"),
        ({**WHY, "replaces": 9999}, "replaces"),
        ({**WHY, "replaces": LISTING, "kind": "suspensions"}, "of the kind listings"),
        ({**WHY, "replaces": LISTING, "listed_on": None}, "listed_on"),
        ({**WHY, "kind": "withdrawals"}, "replaces"),
        ({"kind": "withdrawals", "replaces": LISTING, "explanation": " "}, "explanation"),
        ({**WHY, "kind": "withdrawals", "replaces": LISTING, "venues": ["xontro"]}, "venues: Unknown field"),
    ],
)
def test_a_fault_is_named_and_nothing_is_stored(xdus, run, body, cause, options):
    if isinstance(body, dict) and body.get("replaces") == LISTING:
        body = body | {"replaces": xdus.exchange.records.head().sequence}
    before = stored(xdus)
    with pytest.raises(CommandError, match=cause):
        run(body, *options)
    assert stored(xdus) == before


def test_a_missing_file_is_named(run, tmp_path):
    with pytest.raises(CommandError, match=r"absent\.json"):
        run(b"", file=tmp_path / "absent.json")
