"""A faulty kind is refused at release, and a faulty scheduled draft holds up nothing else."""

import copy

import pytest

from calendar_app.models import SettlementCycle
from instruments.models import Delisting, FreeNotice, Maturity
from journal.errors import Refusal
from journal.registry import KINDS, Consequence
from kursblatt.desk.views.page import review_url
from kursblatt.jobs import runner, tasks
from kursblatt.mail.models import Recipient
from tests.support.acting import approved_for_later, set_clock
from tests.support.world import BOTH, SAP, day, made_up_isin

BOND = made_up_isin(1)
SUPERVISOR = "aufsicht@example.org"


@pytest.fixture(autouse=True)
def _december(time_machine):
    set_clock(time_machine, "2026-12-14 10:00")


def assert_notice_is_refused(world, cause):
    count = world.exchange.records.count()
    draft = world.draft(FreeNotice, title="Hinweis", body="Der Saal wird gestrichen.")
    with pytest.raises(Refusal, match=cause):
        world.release(draft)
    assert world.exchange.records.count() == count
    assert cause in world.login("approver").get(review_url(draft)).text
    assert world.get(world.close("2026-12-14").get_absolute_url()).status_code == 200


def test_an_effect_that_nothing_acts_on_is_refused(xdus, monkeypatch):
    monkeypatch.setattr(KINDS["notices"], "effects", lambda entry: [Consequence("suspention", SAP)])
    assert_notice_is_refused(xdus, "suspention")


def test_a_kind_whose_section_has_no_template_is_refused(xdus, monkeypatch):
    section = copy.copy(KINDS["notices"].section)
    object.__setattr__(section, "slug", "gossip")
    monkeypatch.setattr(KINDS["notices"], "section", section)
    assert_notice_is_refused(xdus, "gossip")


def test_a_notice_with_a_block_that_has_no_template_is_refused(xdus, monkeypatch):
    monkeypatch.setattr(KINDS["notices"], "text", lambda entry: [{"type": "diagram", "text": "Kurve"}])
    assert_notice_is_refused(xdus, "diagram")


@pytest.fixture
def sweep(xdus, time_machine, monkeypatch, settings):
    """Sweeps at 11:00, and does the mail that the sweep hands to a worker."""
    settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
    Recipient.objects.create(exchange=xdus.exchange, list="supervision", name="Aufsicht", address=SUPERVISOR)
    xdus.list()
    xdus.list(isin=BOND)

    def run_due_jobs(lanes, **_options):
        if lanes == ["mail"]:
            runner.run_due_jobs("mail")

    def run():
        set_clock(time_machine, "2026-12-14 11:00")
        tasks.sweep.run()

    monkeypatch.setattr(tasks.work_off, "apply_async", run_due_jobs)
    return run


def schedule_maturity(world):
    return approved_for_later(
        world, Maturity, "2026-12-14 10:30", isin=BOND, venues=BOTH, repaid_on=day("2027-03-15")
    )


def schedule_notice(world):
    return approved_for_later(world, FreeNotice, "2026-12-14 10:45", title="Hinweis", body="Es geht weiter.")


def withdraw_settlement_cycles(world):
    for cycle in SettlementCycle.objects.all():
        world.withdraw(cycle.record)


def assert_only_it_failed(world, failing, later, mails):
    failing.refresh_from_db()
    later.refresh_from_db()
    assert (failing.stage, later.stage) == ("rejected", "released")
    assert [(mail.to, SAP in mail.body) for mail in mails] == [([SUPERVISOR], True)]
    assert world.status("2027-04-01 12:00", BOND) == "active"
    assert world.faults() == []


def test_a_maturity_that_lost_its_settlement_cycle_stops_neither_sweep_nor_mail(xdus, sweep, mailoutbox):
    maturity, notice = schedule_maturity(xdus), schedule_notice(xdus)
    withdraw_settlement_cycles(xdus)
    xdus.suspend()
    sweep()
    assert_only_it_failed(xdus, maturity, notice, mailoutbox)
    assert "settlement cycle" in maturity.comment


def test_its_review_page_names_the_cause_before_and_after_the_sweep(xdus, sweep):
    maturity = schedule_maturity(xdus)
    withdraw_settlement_cycles(xdus)
    for step in (lambda: None, sweep):
        step()
        page = xdus.login("approver").get(review_url(maturity))
        assert (page.status_code, "settlement cycle" in page.text) == (200, True)


@pytest.mark.parametrize("hook", ["complete", "effects", "cautions"])
def test_a_scheduled_draft_that_crashes_stops_neither_sweep_nor_mail(
    xdus, sweep, mailoutbox, monkeypatch, hook
):
    failing = approved_for_later(
        xdus, Delisting, "2026-12-14 10:30", isin=BOND, venues=BOTH, last_trading_on=day("2027-03-15")
    )
    notice = schedule_notice(xdus)
    xdus.suspend()
    monkeypatch.setattr(KINDS["delistings"], hook, lambda *_arguments: 1 / 0)
    sweep()
    assert_only_it_failed(xdus, failing, notice, mailoutbox)
    assert "ZeroDivisionError" in failing.comment


def test_the_review_page_of_a_draft_that_crashes_still_opens(xdus, sweep, monkeypatch):
    maturity = schedule_maturity(xdus)
    monkeypatch.setattr(KINDS["maturities"], "effects", lambda entry: 1 / 0)
    sweep()
    page = xdus.login("approver").get(review_url(maturity))
    assert (page.status_code, "ZeroDivisionError" in page.text) == (200, True)
