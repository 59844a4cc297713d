"""A long batch counts from the commit that accepts it, lets halts pass, and is finished once."""

import itertools
from contextlib import contextmanager
from datetime import timedelta

import pytest
import time_machine
from django.db import connection, transaction
from django.utils import timezone

from instruments.models import Resumption, Suspension
from journal import steps
from journal.actions import approve, run_batch
from journal.actions.draft import discard_draft, save_draft
from journal.actors import OPERATOR
from journal.errors import Refusal
from journal.models import Announcement, Batch, BatchPart, Stage
from journal.registry import typed
from kursblatt.desk.views.page import batch_url
from kursblatt.editions.close_edition import close_after_batches, close_due_editions
from kursblatt.imports.file_types import open_content
from kursblatt.imports.import_table import import_table
from kursblatt.imports.options import Options
from kursblatt.jobs import tasks
from tests.support.world import SAP, at, day, decide, entries, made_up_isin, run_due_jobs

ISINS = [made_up_isin(number) for number in range(7)]
TABLE = "Name;ISIN;Aussetzung\n" + "".join(f"Muster;{isin};11.05.2018 09:00\n" for isin in ISINS)


class Killed(BaseException):
    """Like a signal, it passes every handler of the product's."""


@pytest.fixture(autouse=True)
def _small_slices(monkeypatch):
    monkeypatch.setattr(steps, "SLICE_ENTRIES", 2)
    monkeypatch.setattr(tasks.work_off, "apply_async", lambda *_arguments, **_options: None)


def halts(world):
    return sorted(record.isin for record in world.exchange.records.filter(kind="suspensions"))


def load_watching(world, table, on_slice, **options):
    """Import, and call back after each slice."""

    def progress(_done, _total):
        if Batch.objects.filter(is_accepted=True).exists():
            on_slice()

    chosen = Options(**{"day": day("2018-05-11"), "release": True, **options})
    return import_table(world.exchange, open_content(table.encode()), chosen, OPERATOR, progress=progress)


def kill():
    raise Killed


def sweep_later(minutes):
    with time_machine.travel(timezone.now() + timedelta(minutes=minutes)):
        tasks.sweep()
        run_due_jobs()


@contextmanager
def killed_before_write(number):
    writes = itertools.count()

    def watch(execute, statement, *rest):
        if statement.lstrip().startswith(("INSERT", "UPDATE", "DELETE")) and next(writes) == number:
            raise Killed
        return execute(statement, *rest)

    with connection.execute_wrapper(watch):
        yield


@pytest.mark.parametrize("release", [True, False])
def test_an_import_killed_before_any_of_its_writes_ends_with_all_rows_once_or_none(xdus, release):
    outcomes = []
    for number in itertools.count():
        with transaction.atomic():
            try:
                with killed_before_write(number):
                    xdus.load(TABLE, release=release)
                break
            except Killed:
                sweep_later(11)
            stored = sorted(Suspension.objects.values_list("isin", flat=True))
            assert stored in ([], ISINS)
            assert halts(xdus) == (stored if release else [])
            assert not BatchPart.objects.exists()
            assert not Batch.objects.exists()
            outcomes.append(bool(stored))
            transaction.set_rollback(True)
    assert outcomes == sorted(outcomes)
    assert set(outcomes) == {True, False}
    assert xdus.faults() == []


def test_the_same_import_again_finishes_the_one_that_died(xdus):
    with pytest.raises(Killed):
        load_watching(xdus, TABLE, kill)
    assert halts(xdus) == ISINS[:2]
    report = xdus.load(TABLE)
    assert (report.created, report.unchanged, halts(xdus)) == (0, 7, ISINS)


def test_a_halt_passes_between_two_slices(xdus):
    waiting = [SAP]
    report = load_watching(xdus, TABLE, lambda: waiting and xdus.suspend(isin=waiting.pop()))
    order = [record.isin for record in xdus.exchange.records.filter(kind="suspensions").order_by("sequence")]
    assert (report.released, order) == (7, [*ISINS[:2], SAP, *ISINS[2:]])
    assert xdus.faults() == []


def test_two_processes_that_finish_one_batch_release_each_row_once(xdus, monkeypatch):
    with pytest.raises(Killed):
        load_watching(xdus, TABLE, kill)
    load_steps = run_batch.load_steps

    def overtaken(*arguments):
        monkeypatch.setattr(run_batch, "load_steps", load_steps)
        run_batch.finish_batches(xdus.exchange)
        return load_steps(*arguments)

    monkeypatch.setattr(run_batch, "load_steps", overtaken)
    run_batch.finish_batches(xdus.exchange)
    assert halts(xdus) == ISINS


def test_no_edition_closes_in_the_middle_of_a_batch(xdus):
    xdus.exchange.go_live_on = day("2018-05-11")
    xdus.exchange.save()
    with pytest.raises(Killed):
        load_watching(xdus, TABLE, kill)
    assert close_due_editions(at("2018-05-11 23:00")) == []
    with pytest.raises(Refusal, match="being released just now"):
        xdus.close("2018-05-11")
    edition = close_after_batches(xdus.exchange, day("2018-05-11"), OPERATOR)
    assert [row["isin"] for row in entries(edition, "suspensions")] == ISINS


def test_a_batch_is_not_accepted_for_an_edition_that_has_closed_since_its_check(xdus, monkeypatch):
    dump_steps = run_batch.dump_steps
    monkeypatch.setattr(run_batch, "dump_steps", lambda part: xdus.close("2018-05-11") and dump_steps(part))
    with pytest.raises(Refusal, match="is closed"):
        xdus.load(TABLE)
    assert (halts(xdus), Batch.objects.count()) == ([], 0)


def test_a_row_that_a_release_in_between_makes_impossible_is_kept_and_named(xdus):
    xdus.load(TABLE)
    last = xdus.exchange.records.head()
    resumed = TABLE.replace("Aussetzung", "Aussetzung;Wiederaufnahme").replace(
        "09:00", "09:00;11.05.2018 10:00"
    )
    waiting = [last]
    report = load_watching(xdus, resumed, lambda: waiting and xdus.resume(waiting.pop(), "2018-05-11 11:00"))
    left = Resumption.objects.get(stage=Stage.REJECTED)
    assert (report.released, left.lifts) == (6, last)
    assert f"draft {left.pk} was not released" in report.errors[0].message
    assert "already resumes" in left.comment
    assert xdus.status("2018-05-11 10:30", ISINS[-1]) == "suspended"


def test_a_long_approval_is_left_to_a_worker_and_its_drafts_are_fixed_meanwhile(xdus, monkeypatch):
    monkeypatch.setattr(approve, "SLICES_AT_ONCE", 2)
    url = batch_url(xdus.exchange, xdus.load(TABLE, release=False).batch)
    approver = xdus.login("approver")
    decide(approver, url, "approve", confirmed="on")
    assert '<progress max="100" value="0"' in approver.get("/admin/").text
    draft = typed(Announcement.objects.get(pk=Suspension.objects.latest("pk").pk))
    for change in (save_draft, discard_draft):
        with pytest.raises(Refusal, match="being released"):
            change(draft, OPERATOR)
    sweep_later(0)
    assert halts(xdus) == ISINS
    assert set(Suspension.objects.values_list("approver", flat=True)) == {"approver-xdus"}
    assert "<progress" not in approver.get("/admin/").text


def test_a_faulty_last_row_keeps_all_slices_out(xdus):
    report = xdus.load(TABLE + f"Muster;{SAP};11.05.2018 23:00 bis 11.05.2018 (Börsenschluss)\n")
    assert [error.line for error in report.errors] == [9]
    assert (Suspension.objects.count(), Batch.objects.count()) == (0, 0)
