import csv
import hashlib
import io
import json

import pytest
import time_machine

from calendar_app.models import TradingHours
from instruments.models import Suspension
from tests.support.world import SAP, at, content, day, made_up_isin

ISINS = [made_up_isin(number) for number in range(7)]


def test_the_chain_can_be_checked_from_changes_alone(xdus):
    xdus.list(name='Müller "&" Söhne \u2028 \\ 😀')
    xdus.withdraw(xdus.suspend())
    previous, sequences, route = "0" * 64, [], "/api/v1/xdus/changes?limit=3"
    while route:
        page = xdus.get(route).json()
        for change in page["results"]:
            payload = json.dumps(change["payload"], sort_keys=True, ensure_ascii=False, separators=(",", ":"))
            assert change["previous_hash"] == previous
            previous = hashlib.sha256(f"{previous}\n{payload}".encode()).hexdigest()
            assert change["hash"] == previous
            sequences.append(change["sequence"])
        route = page["next"]
    assert sequences == list(range(1, page["sequence"] + 1))
    assert xdus.api("changes", after=page["sequence"]).json()["results"] == []


def test_a_page_of_long_records_ends_early_and_says_where_to_go_on(xdus, monkeypatch):
    monkeypatch.setattr("kursblatt.answers.changes.PAGE_CHARACTERS", 1)
    page = xdus.api("changes", after=2).json()
    assert ([change["sequence"] for change in page["results"]], page["next"][-7:]) == ([3], "after=3")


def test_withdrawing_the_only_entry_leaves_an_empty_timeline(xdus):
    record = xdus.withdraw(xdus.list(venues=["xontro"]))
    (change,) = xdus.api("changes", after=record.sequence - 1).json()["results"]
    assert change["timelines"] == [{"venue": "xontro", "isin": SAP, "periods": []}]


def test_a_snapshot_is_as_of_one_sequence_whatever_is_released_while_it_streams(xdus, monkeypatch):
    monkeypatch.setattr("instruments.status.SNAPSHOT_BATCH", 2)
    xdus.load("ISIN;Name;Art\n" + "\n".join(f"{isin};X;Aktie" for isin in ISINS), venue="xontro")
    head = xdus.announce(
        TradingHours,
        venues=["xontro"],
        asset_class="bond",
        opens="11:00",
        closes="12:00",
        valid_from=day("2018-01-01"),
    )
    chunks = iter(xdus.api("venues/xontro/status", at="2018-05-14T10:00").streaming_content)
    begun = next(chunks) + next(chunks)
    xdus.suspend("2018-05-14 09:00", ISINS[-1])
    xdus.load(f"ISIN;Name;Art\n{ISINS[-2]};X;Anleihe")
    snapshot = json.loads(begun + b"".join(chunks))
    assert (snapshot["sequence"], snapshot["hash"]) == (head.sequence, head.hash)
    assert [(row["isin"], row["tradable"]) for row in snapshot["results"]] == [(isin, True) for isin in ISINS]
    later = xdus.snapshot("xontro", at="2018-05-14T10:00")["results"]
    assert [row["fix_trading_status"] for row in later[-3:]] == [17, 18, 2]
    assert [row["isin"] for row in xdus.snapshot("xontro", status="suspended")["results"]] == ISINS[-1:]
    assert xdus.api("venues/xontro/status", status="halted").status_code == 400


@pytest.mark.parametrize("route", ["venues/xontro/status", f"venues/xontro/status/{SAP}"])
def test_an_etag_holds_only_until_a_release_or_the_clock_changes_the_answer(xdus, route):
    xdus.list()
    xdus.suspend("2018-05-14 12:00", resumes_at=at("2018-05-14 13:00"))

    def ask(moment, etag=""):
        with time_machine.travel(at(f"2018-05-14 {moment}"), tick=False):
            response = xdus.api(route, {"If-None-Match": etag})
        assert "no-cache" in response["Cache-Control"]
        return response.status_code, response["ETag"]

    assert ask("11:59", ask("09:00")[1])[0] == 304
    assert len({ask(moment)[1] for moment in ("07:59", "08:00", "12:00", "13:00", "20:00")}) == 5
    etag = ask("09:00")[1]
    xdus.suspend("2018-05-14 08:30")
    assert ask("09:00", etag)[0] == 200


def test_fix_values(xdus):
    xdus.list()
    xdus.suspend("2018-05-14 12:00")
    xdus.delist("2018-05-14")
    moments = (
        "2018-01-01T10:00",
        "2018-05-14T07:00",
        "2018-05-14T10:00",
        "2018-05-14T21:00",
        "2018-05-15T10:00",
    )
    answers = [xdus.api(f"venues/xontro/status/{SAP}", at=moment).json() for moment in moments]
    assert [answer["fix_trading_status"] for answer in answers] == [19, 18, 17, 2, 19]


def test_instruments_are_shown_only_once_an_announcement_names_them(xdus):
    xdus.draft(Suspension, isin=ISINS[0], name="Geheim AG", venues=["xontro"])
    xdus.list(venues=["quotrix"])
    assert [row["isin"] for row in xdus.api("instruments").json()["results"]] == [SAP]
    assert xdus.api("instruments", wkn="716460").json()["results"][0]["name"] == "Muster AG"
    assert xdus.api(f"instruments/{ISINS[0]}").status_code == 404
    detail = xdus.api(f"instruments/{SAP}").json()
    assert ([each["status"] for each in detail["status"]], detail["terms"]) == (
        ["not_listed", "active"],
        None,
    )


def test_the_eu_form_as_json_and_csv(xdus):
    xdus.now = at("2018-05-14 09:00:00.5")
    xdus.list(segment="freiverkehr", lei="529900D6BF99LW9R2E68")
    xdus.withdraw(xdus.suspend("2018-02-01 09:00"))
    xdus.resume(xdus.suspend(reason="=1+1"), "2018-05-15 10:00", venues=["xontro"])
    xdus.delist("2018-06-01")
    rows = xdus.api("suspensions").json()["results"]
    keys = ("action", "effective_from", "effective_to", "ongoing", "mics")
    assert [tuple(row[key] for key in keys) for row in rows] == [
        ("removal", "2018-06-01T22:00:00Z", None, True, ["DUSB", "DUSD"]),
        ("lifting", "2018-05-15T08:00:00Z", None, False, ["DUSB"]),
        ("suspension", "2018-05-14T07:00:00Z", "2018-05-15T08:00:00Z", False, ["DUSB"]),
        ("suspension", "2018-05-14T07:00:00Z", "2018-06-01T22:00:00Z", False, ["DUSD"]),
    ]
    table = list(csv.DictReader(io.StringIO(content(xdus.api("suspensions.csv")).decode("utf-8-sig"))))
    assert [list(row) for row in table] == [list(row) for row in rows]
    assert [table[2][key] for key in ("reason", "lei", "published_at")] == [
        "'=1+1",
        "529900D6BF99LW9R2E68",
        "2018-05-14T07:00:00Z",
    ]
