"""Looking takes no lock and writes nothing, and a commit notices what has come since its preparation."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import time

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calendar_app.models import Timetable, TimetableSpan, TradingHours
from instruments.models import FreeNotice, Listing, Resumption, Suspension
from journal.actions import commit
from journal.actions.correct import draft_withdrawal
from journal.actions.draft import save_draft
from journal.actions.prepare import Preparation
from journal.actions.release import preview, release
from journal.actors import OPERATOR
from journal.errors import Outdated, Refusal
from journal.locks import exchange_lock
from journal.registry import typed
from kursblatt.desk.views.page import review_url
from kursblatt.editions import close_edition
from tests.support.world import BOTH, SAP, at, day, entries, made_up_isin, sql

OTHER = made_up_isin(1)
SUSPENSIONS = f"Name;ISIN;Aussetzung\nSAP;{SAP};11.05.2018 09:00\nNeu;{OTHER};11.05.2018 09:00\n"


def writing(queries):
    return [
        each["sql"][:80]
        for each in queries
        if not re.match(r"\s*SELECT(?!.*(FOR (NO KEY )?UPDATE|advisory))", each["sql"], re.S)
    ]


def test_previews_dry_runs_and_the_review_page_only_read(xdus):
    xdus.list()
    drafts = [
        xdus.draft(Suspension, isin=SAP, venues=BOTH),
        xdus.draft(FreeNotice, title="Hinweis", body="Text"),
        xdus.draft(TradingHours, venues=BOTH, opens=time(9), closes=time(17), valid_from=day("2030-01-02")),
    ]
    approver = xdus.login("approver")
    with CaptureQueriesContext(connection) as queries:
        assert len(preview(drafts, OPERATOR)) == 3
        assert xdus.load(SUSPENSIONS, dry_run=True).released == 2
        assert xdus.load(f"ISIN;Name\n{OTHER};Neu", venue="xontro", dry_run=True).created == 1
        assert "Approve and release" in approver.get(review_url(*drafts)).text
    assert writing(queries) == []
    with CaptureQueriesContext(connection) as queries:
        release(drafts, OPERATOR)
    assert writing(queries)


def test_looking_goes_on_while_another_holds_the_lock(committed):
    draft = committed.draft(Suspension, isin=SAP, name="SAP SE", venues=BOTH)

    def look():
        try:
            return len(preview([draft], OPERATOR)), committed.load(SUSPENSIONS, dry_run=True).created
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, exchange_lock(committed.exchange):
        assert pool.submit(look).result(timeout=60) == (1, 2)


@pytest.fixture
def meanwhile(monkeypatch):
    """Lets something happen once, between the next preparation and its commit. Gives the number of preparations."""

    @contextmanager
    def arrange(event, times=1):
        real_add_all = Preparation.add_all
        state = {"left": times, "is_inside": False, "count": 0}

        def add_all(self, *arguments):
            changes = real_add_all(self, *arguments)
            if not state["is_inside"]:
                state["count"] += 1
                if state["left"]:
                    state.update(left=state["left"] - 1, is_inside=True)
                    event()
                    state["is_inside"] = False
            return changes

        with monkeypatch.context() as patch:
            patch.setattr(Preparation, "add_all", add_all)
            yield state

    return arrange


def test_an_unrelated_release_in_between_only_shifts_the_numbers(xdus, meanwhile):
    drafts = [
        xdus.draft(Listing, isin=SAP, name="SAP SE", venues=BOTH, listed_on=day("2018-01-02")),
        xdus.draft(Suspension, isin=SAP, name="SAP SE", venues=BOTH, starts_at=at("2018-05-11 09:00")),
        xdus.draft(FreeNotice, title="Zweiter", body="Text"),
    ]
    head = xdus.exchange.records.head().sequence
    with meanwhile(lambda: xdus.announce(FreeNotice, title="Erster", body="Text")) as preparations:
        listing, halt, notice = (each.record for each in release(drafts, OPERATOR))
    assert preparations["count"] == 1
    assert [record.sequence - head for record in (listing, halt, notice)] == [2, 3, 4]
    assert [xdus.answer(f"2018-05-{n} 12:00").announcement for n in (10, 11)] == [
        listing.sequence,
        halt.sequence,
    ]
    assert notice.notice_number.endswith("002")
    assert xdus.faults() == []


def test_a_release_about_the_same_instrument_has_it_prepared_again(xdus, meanwhile):
    draft = xdus.draft(Suspension, isin=SAP, name="SAP SE", venues=BOTH, starts_at=at("2018-05-11 09:00"))
    with meanwhile(lambda: xdus.list("2018-06-01")) as preparations:
        xdus.release(draft)
    assert preparations["count"] == 2
    assert xdus.status("2018-05-10 12:00") == "not_listed"
    assert xdus.faults() == []


def test_so_does_a_change_of_hours_and_a_suspension_that_the_new_hours_move(xdus, meanwhile):
    xdus.list()
    xdus.list(isin=OTHER)
    until_close = {"start": "2018-05-11 09:00", "until_close_on": day("2018-05-11")}
    hours = {"venues": ["xontro"], "opens": time(8), "valid_from": day("2018-05-01")}
    with meanwhile(lambda: xdus.announce(TradingHours, closes=time(21), **hours)):
        xdus.suspend(**until_close)
    assert xdus.answer("2018-05-11 12:00").until == at("2018-05-11 21:00")
    with meanwhile(lambda: xdus.suspend(isin=OTHER, **until_close)):
        xdus.announce(TradingHours, closes=time(22), **hours)
    assert xdus.answer("2018-05-11 12:00", OTHER).until == at("2018-05-11 22:00")
    assert xdus.faults() == []


def test_a_release_that_is_overtaken_every_time_is_prepared_under_the_lock_in_the_end(xdus, meanwhile):
    xdus.list()
    draft = xdus.draft(Suspension, isin=SAP, venues=BOTH, reason="Zuletzt")
    with meanwhile(xdus.suspend, commit.ATTEMPTS_WITHOUT_LOCK):
        record = xdus.release(draft)
    assert record == xdus.exchange.records.head()
    assert xdus.faults() == []


def test_what_has_become_impossible_in_between_is_refused(xdus, meanwhile):
    halt = xdus.suspend("2018-05-11 09:00")
    draft = xdus.draft(Resumption, lifts=halt, venues=BOTH)
    with meanwhile(lambda: xdus.resume(halt)), pytest.raises(Refusal, match="already resumes"):
        xdus.release(draft)
    notice = xdus.announce(FreeNotice, title="Ohne Wirkung", body="Text")
    draft = draft_withdrawal(notice, OPERATOR, "Versehen")
    with meanwhile(lambda: xdus.withdraw(notice)), pytest.raises(Refusal, match="already been replaced"):
        xdus.release(draft)


def test_a_draft_that_is_edited_in_between_is_not_released(xdus, meanwhile):
    draft = xdus.draft(FreeNotice, title="Gelesen", body="Text")

    def edit():
        entry = typed(draft)
        entry.title = "Nicht gelesen"
        save_draft(entry, OPERATOR)

    with meanwhile(edit), pytest.raises(Outdated):
        xdus.release(draft)
    assert not typed(draft).is_released


def test_an_edition_that_closes_in_between_sends_the_entry_into_the_next(xdus, meanwhile):
    xdus.now = at("2018-05-11 22:15")
    with meanwhile(lambda: xdus.close("2018-05-11")):
        record = xdus.suspend()
    assert record.announced_on == day("2018-05-14")


def test_a_halt_while_the_edition_is_composed_is_printed_in_the_next(xdus, monkeypatch):
    xdus.now = at("2018-05-11 22:15")
    first = xdus.suspend()
    compose = close_edition.compose

    def compose_after_more(*arguments):
        xdus.suspend(isin=OTHER)
        xdus.withdraw(first)
        return compose(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(close_edition, "compose", compose_after_more)
        friday = xdus.close("2018-05-11")
    xdus.now = at("2018-05-14 22:15")
    printed = [
        [(row["isin"], row["is_new"]) for row in entries(each, "suspensions")]
        for each in (friday, xdus.close("2018-05-14"))
    ]
    assert printed == [[(SAP, True)], [(OTHER, True)]]
    assert friday.data["journal_sequence"] == first.sequence
    assert xdus.faults() == []


def test_a_close_that_dies_after_its_cutoff_is_finished_by_the_scheduler(xdus, monkeypatch):
    xdus.now = at("2018-05-11 15:00")
    xdus.exchange.go_live_on = day("2018-05-14")
    xdus.exchange.save()
    xdus.suspend()
    with monkeypatch.context() as patch:
        patch.setattr(close_edition, "compose", lambda *_arguments: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            xdus.close("2018-05-11")
    assert xdus.suspend(isin=OTHER).announced_on == day("2018-05-14")
    (edition,) = close_edition.close_due_editions(at("2018-05-11 15:01"))
    assert (edition.closed_at, edition.entry_count) == (at("2018-05-11 15:00"), 1)


def test_instruments_with_the_same_hours_share_their_sessions(xdus):
    xdus.now = at("2010-01-04 07:00")
    hours = {"venues": ["xontro"], "opens": time(9), "closes": time(17), "valid_from": day("2010-02-01")}
    xdus.announce(TradingHours, isin=SAP, **hours)
    stored = Timetable.objects.count(), TimetableSpan.objects.count()
    for number in range(3):
        xdus.announce(TradingHours, isin=made_up_isin(number), **hours)
    assert (Timetable.objects.count(), TimetableSpan.objects.count()) == stored
    assert sql("SELECT count(DISTINCT scope) FROM trading_sessions WHERE venue = 'xontro'") == [(5,)]
    assert xdus.faults() == []
