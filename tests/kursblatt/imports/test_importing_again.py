"""A file that is known changes nothing, and releases no draft that is held back."""

import io

import pytest
from django.core.management import call_command

from instruments.models import Delisting, EveningSuspension, InstrumentList, Listing, Suspension
from journal.actions.approve import reject
from journal.actions.draft import save_draft
from journal.actors import OPERATOR
from journal.models import Announcement
from rulebooks.models import Amendment
from tests.support.acting import approved_for_later, set_clock
from tests.support.world import BOTH, SAP, at, day, made_up_isin

TODAY = "2026-12-14"
STOCK = f"ISIN;Name\n{SAP};Muster AG\n{made_up_isin(1)};Zweite AG\n"
DELISTINGS = f"Notierungseinstellung;Name;ISIN\n31.03.2027;Muster AG;{SAP}\n"
LISTINGS = f"Notierungsaufnahme;Name;ISIN\n21.12.2026;Muster AG;{SAP}\n"
RULEBOOK = "# Hausordnung\n\n## § 1 Zutritt\n\nDer Saal steht Mitgliedern offen.\n"


def suspensions(span):
    return f"Name;ISIN;Aussetzung\nMuster AG;{SAP};{span}\n"


@pytest.fixture(autouse=True)
def _december(time_machine):
    set_clock(time_machine, f"{TODAY} 10:00")


def stored(world):
    return world.exchange.records.count(), Announcement.objects.count()


def says(report, word):
    return any(word in finding.message for finding in report.warnings)


@pytest.mark.parametrize("release", [True, False])
@pytest.mark.parametrize(
    "table",
    [
        pytest.param(DELISTINGS, id="delistings"),
        pytest.param(suspensions("14.12.2026 / 09:00 b.a.w."), id="suspensions"),
        pytest.param(
            f"Datum Kurseinstellung mit Ablauf;Datum Rückzahlung;Papier;ISIN\n31.03.2027;05.04.2027;Muster AG;{SAP}\n",
            id="maturities",
        ),
    ],
)
def test_a_table_without_venues_does_not_spread_to_a_venue_gained_since(xdus, table, release):
    xdus.list(venues=["xontro"])
    assert xdus.load(table, TODAY).created == 1
    xdus.list("2026-12-01", venues=["quotrix"])
    before = stored(xdus)
    report = xdus.load(table, TODAY, release=release)
    assert (report.errors, report.created, report.unchanged, stored(xdus)) == ([], 0, 1, before)
    assert says(report, "Quotrix")
    assert xdus.status("2027-04-06 12:00", venue="quotrix") == "active"


def test_naming_the_new_venue_does_extend_the_table_to_it(xdus):
    xdus.list(venues=["xontro"])
    xdus.load(DELISTINGS, TODAY)
    xdus.list("2026-12-01", venues=["quotrix"])
    assert xdus.load(DELISTINGS, TODAY, venue="quotrix").created == 1
    assert xdus.status("2027-04-06 12:00", venue="quotrix") == "delisted"


@pytest.mark.parametrize("again_on", [TODAY, "2026-12-16"])
def test_a_withdrawn_opening_stock_does_not_come_back(xdus, time_machine, again_on):
    xdus.load(STOCK, TODAY, venue="xontro")
    xdus.withdraw(xdus.exchange.records.head())
    before = stored(xdus)
    set_clock(time_machine, f"{again_on} 11:00")
    report = xdus.load(STOCK, again_on, venue="xontro")
    assert (report.errors, report.created, stored(xdus)) == ([], 0, before)
    assert xdus.status("2026-12-17 12:00") == "not_listed"


UNTIL_CLOSE = suspensions("14.12.2026 / 09:00 bis 14.12.2026 (Börsenschluss)")


@pytest.mark.parametrize("is_start_corrected", [False, True])
@pytest.mark.parametrize("end", ["b.a.w.", "bis 16.12.2026 (Börsenschluss)"])
def test_a_row_that_gives_a_known_suspension_another_end_is_an_error(xdus, end, is_start_corrected):
    xdus.list()
    xdus.load(UNTIL_CLOSE, TODAY)
    if is_start_corrected:
        xdus.correct(xdus.exchange.records.head(), starts_at=at(f"{TODAY} 09:05"))
    standing, before = xdus.exchange.records.head(), stored(xdus)
    report = xdus.load(suspensions(f"14.12.2026 / 09:00 {end}"), TODAY)
    assert [
        (error.line, f"Announcement {standing.sequence} " in error.message) for error in report.errors
    ] == [(2, True)]
    assert stored(xdus) == before


def test_the_unchanged_row_of_a_corrected_suspension_is_no_error(xdus):
    xdus.list()
    xdus.load(UNTIL_CLOSE, TODAY)
    xdus.correct(xdus.exchange.records.head(), starts_at=at(f"{TODAY} 09:05"))
    report = xdus.load(UNTIL_CLOSE, TODAY)
    assert (report.errors, report.created, xdus.status(f"{TODAY} 09:02")) == ([], 0, "active")


def embargo(draft):
    draft.release_at = at(f"{TODAY} 18:00")
    save_draft(draft, OPERATOR)


def turn_down(draft):
    reject([draft], "So nicht", OPERATOR)


held_back = pytest.mark.parametrize(("hold", "cause"), [(embargo, "embargoed"), (turn_down, "rejected")])


@held_back
@pytest.mark.parametrize(
    ("model", "table"),
    [
        pytest.param(Listing, LISTINGS, id="listings"),
        pytest.param(Delisting, DELISTINGS, id="delistings"),
        pytest.param(Suspension, UNTIL_CLOSE, id="suspensions"),
        pytest.param(EveningSuspension, f"Datum;ISIN;Name\n15.12.2026;{SAP};Muster AG\n", id="evening"),
        pytest.param(InstrumentList, STOCK, id="instruments"),
    ],
)
def test_a_releasing_import_leaves_a_draft_that_is_held_back_and_says_why(xdus, model, table, hold, cause):
    xdus.load(table, TODAY, venue="quotrix", release=False)
    hold(model.objects.get())
    before, stage = stored(xdus), model.objects.get().stage
    report = xdus.load(table, TODAY, venue="quotrix")
    assert (report.released, report.created, stored(xdus), model.objects.get().stage) == (0, 0, before, stage)
    assert says(report, cause)
    assert xdus.api(f"instruments/{SAP}").status_code == 404


def test_an_approved_draft_keeps_its_time_and_the_other_rows_are_released(xdus):
    fields = {"isin": SAP, "name": "Muster AG", "venues": ["xontro"], "listed_on": day("2026-12-21")}
    draft = approved_for_later(xdus, Listing, f"{TODAY} 18:00", **fields)
    report = xdus.load(f"{LISTINGS}21.12.2026;Zweite AG;{made_up_isin(1)}\n", TODAY, venue="xontro")
    draft.refresh_from_db()
    assert (report.released, draft.stage, says(report, "14.12.2026 18:00")) == (1, "scheduled", True)
    assert [xdus.status("2026-12-21 12:00", isin) for isin in (SAP, made_up_isin(1))] == [
        "not_listed",
        "active",
    ]


@pytest.mark.parametrize(
    ("model", "fields", "table"),
    [
        pytest.param(Delisting, {"last_trading_on": day("2027-03-31")}, DELISTINGS, id="delistings"),
        pytest.param(
            Suspension,
            {"starts_at": at(f"{TODAY} 09:00")},
            suspensions("14.12.2026 / 09:00 b.a.w."),
            id="suspensions",
        ),
    ],
)
def test_a_draft_for_more_venues_than_the_row_is_not_released(xdus, model, fields, table):
    xdus.list()
    draft = xdus.draft(model, isin=SAP, venues=BOTH, **fields)
    report = xdus.load(table, TODAY, venue="xontro")
    draft.refresh_from_db()
    assert (draft.is_released, xdus.status("2027-04-06 12:00", venue="quotrix")) == (False, "active")
    assert says(report, "Quotrix")


def test_a_drafted_list_is_not_released_by_a_file_with_part_of_it(xdus):
    xdus.load(STOCK, TODAY, venue="xontro", release=False)
    report = xdus.load(f"ISIN;Name\n{SAP};Muster AG\n", TODAY, venue="xontro")
    assert xdus.api(f"instruments/{made_up_isin(1)}").status_code == 404
    assert says(report, f"draft {InstrumentList.objects.earliest('pk').pk}")


def test_a_plain_draft_is_released_by_its_own_row(xdus):
    xdus.load(LISTINGS, TODAY, venue="xontro", release=False)
    report = xdus.load(LISTINGS, TODAY, venue="xontro")
    assert (report.created, report.released, Listing.objects.get().is_released) == (0, 1, True)


@held_back
@pytest.mark.parametrize(
    ("model", "text", "options"),
    [
        pytest.param(Listing, LISTINGS, ["--venue=xontro"], id="table"),
        pytest.param(
            Amendment,
            RULEBOOK,
            ["--kind=rulebook", "--rulebook=haus", "--effective=2027-01-04"],
            id="rulebook",
        ),
    ],
)
def test_the_command_publishes_no_draft_that_is_held_back(xdus, tmp_path, model, text, options, hold, cause):
    path, printed = tmp_path / "file.txt", io.StringIO()
    path.write_text(text)
    call_command("import", str(path), *options, stdout=printed, stderr=printed)
    hold(model.objects.get())
    before = stored(xdus)
    call_command("import", str(path), *options, "--release", stdout=printed, stderr=printed)
    assert stored(xdus) == before
    assert cause in printed.getvalue()
