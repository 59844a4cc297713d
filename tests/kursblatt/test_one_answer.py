"""Views, gate, API, a follower's copy, site and edition against one model, over random histories."""

import itertools
import re
from datetime import datetime

from django.db import transaction
from hypothesis import given, settings

from tests.support import histories
from tests.support.histories import ISINS, expected_open, expected_status
from tests.support.installation import wait_for
from tests.support.views import status_view_at
from tests.support.world import BERLIN, BOTH, World, at, entries

_numbers = itertools.count()


def status_in(periods, moment):
    return next(
        (p["status"] for p in periods if not p["valid_to"] or moment < datetime.fromisoformat(p["valid_to"])),
        "not_listed",
    )


def test_every_reader_gets_the_same_answer(transactional_db, settings):
    settings.SESSIONS_FIRST_YEAR, settings.SESSIONS_YEARS_AHEAD = 2018, 8
    check_history()


@settings(max_examples=5)
@given(histories.histories)
def check_history(history):
    # The gates need committed releases, so each history gets an exchange of its own.
    world, standing, copies = World("xdus", code=f"x{next(_numbers)}"), {}, None
    with world.gate("xontro") as xontro, world.gate("quotrix") as quotrix:
        for number, (_released_at, standing) in enumerate(histories.play(world, history)):  # noqa: B007
            if number == 1:
                copies = {venue: world.snapshot(venue, at="2018-01-01") for venue in BOTH}
        gates, head = {"xontro": xontro, "quotrix": quotrix}, world.exchange.records.head().sequence
        wait_for(lambda: xontro.sequence == quotrix.sequence == head)
        followed = follow(world, copies or {venue: world.snapshot(venue, at="2018-01-01") for venue in BOTH})
        for moment in histories.probes(standing):
            view = status_view_at(moment, world.exchange.code)
            snapshots = {
                venue: {row["isin"]: row for row in world.snapshot(venue, at=moment.isoformat())["results"]}
                for venue in BOTH
            }
            for isin in ISINS:
                page = world.get(f"/{world.exchange.code}/instruments/{isin}", at=moment.isoformat()).text
                shown = dict(re.findall(r'data-venue="(\w+)" data-status="(\w+)"', page))
                for venue in BOTH:
                    status, is_open = (
                        expected_status(standing, isin, venue, moment),
                        expected_open(venue, moment),
                    )
                    expected = (status, is_open, is_open and status == "active")
                    unknown = ("not_listed", is_open, False)
                    answer = world.api(f"venues/{venue}/status/{isin}", at=moment.isoformat()).json()
                    listed = snapshots[venue].get(isin, answer)
                    assert (answer["status"], answer["market_open"], answer["tradable"]) == expected
                    assert {key: listed[key] for key in answer} == answer
                    assert isin in snapshots[venue] or expected == unknown
                    assert view.get((venue, isin), unknown) == expected
                    wait_for(lambda venue=venue: gates[venue].is_current)
                    known = gates[venue].status(isin, moment)
                    assert (known.status, known.market_open, known.tradable, known.announcement) == (
                        *expected,
                        answer["announcement"],
                    )
                    assert gates[venue].check_order(isin, at=moment).allowed == expected[2]
                    assert status_in(followed.get((venue, isin), []), moment) == status
                    assert shown.get(venue, "not_listed") == status
    check_editions(world, standing)


def follow(world, snapshots):
    periods = {(venue, row["isin"]): row["periods"] for venue in BOTH for row in snapshots[venue]["results"]}
    for change in world.api("changes", after=snapshots["xontro"]["sequence"]).json()["results"]:
        periods |= {(each["venue"], each["isin"]): each["periods"] for each in change["timelines"]}
    return periods


def check_editions(world, standing):
    """A listed instrument is suspended at a moment of the day exactly if that day's edition prints a suspension that covers it."""
    world.now = at("2018-12-01 12:00")
    for on in (on for on in histories.DAYS if on.weekday() < 5):
        with transaction.atomic():
            edition = world.close(on)
            transaction.set_rollback(True)
        printed = entries(edition, "suspensions") + entries(edition, "evening-suspensions")
        for moment in (each for each in histories.probes(standing) if each.astimezone(BERLIN).date() == on):
            for isin, venue in itertools.product(ISINS, BOTH):
                if (status := expected_status(standing, isin, venue, moment)) in ("active", "suspended"):
                    covering = [
                        entry
                        for entry in printed
                        if entry["isin"] == isin and venue in entry["venues"] and covers(entry, venue, moment)
                    ]
                    assert bool(covering) == (status == "suspended")


def covers(entry, venue, moment):
    """As a reader takes the printed row."""
    last_day = entry.get("until_close_on") or entry.get("suspended_on")
    end = entry.get("resumes_at") and at(entry["resumes_at"])
    if last_day and not end:
        is_weekday = datetime.fromisoformat(last_day).weekday() < 5
        end = at(f"{last_day} {histories.CLOSES[venue]}:00" if is_weekday else f"{last_day} 23:59:59.999")
    return at(entry["starts_at"]) <= moment and (not end or moment < end)
