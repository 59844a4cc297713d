"""How long an urgent suspension over HTTP waits while other work runs.

Arguments: the kinds of work in `WORK`, a database, `quick`.
"""

import datetime
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.desk import Desk
from benchmarks.harness import (
    IS_QUICK,
    check,
    chosen,
    copy_of,
    django_process,
    import_listings,
    installation,
    instrument_list,
    isin_of,
    measured,
    on_each_database,
    release_hours,
    report,
    seconds,
    suspension_table,
)
from tests.support.installation import wait_for

SCALE = 10 if IS_QUICK else 1
DRY_RUN_ROWS = 300 // SCALE
DRAFTS = 500 // SCALE
LIST_ROWS = 100_000 // SCALE
MARKDOWN_BYTES = 1_000_000 // SCALE
EDITION_ENTRIES = 3000 // SCALE
HOURS_RELEASES = 3

#: The listed instruments: some for the other work, and the rest to be suspended one by one.
FOR_WORK = 500
STOCK = FOR_WORK + 20_000 // SCALE
WARM_UP_HALTS = 10
IDLE_HALTS = 20 if IS_QUICK else 100
PAUSE_SECONDS = 0.01
#: The worker and the scheduler take this long to start, and would slow the idle suspensions.
SETTLE_SECONDS = 1 if IS_QUICK else 8
DAY = datetime.date(2018, 5, 11)

SECTION = """# Abschnitt {0}

(1) Die Geschäftsführung gibt **mit sofortiger Wirkung** bekannt, dass der Preis P~{0}~ nach den Bedingungen
für Geschäfte an der Börse festgestellt wird.

| Gattung | Betrag |
|---|---|
| Serie {0} | 1.000,00 |

"""


class Surveillance:
    """Suspends one listed instrument after another."""

    def __init__(self, made):
        self.made = made
        self.isins = map(isin_of, range(FOR_WORK, STOCK))
        self.failures = 0

    def suspend(self):
        """The seconds until the answer, be it what it may."""
        isin = next(self.isins, None)
        assert isin, "The work has outlasted the stock of instruments."
        start = time.perf_counter()
        try:
            status, _content = self.made.try_to_suspend(isin)
        except OSError:
            status = None
        waited = time.perf_counter() - start
        self.failures += status != 201
        time.sleep(PAUSE_SECONDS)
        return waited

    def waits_during(self, work):
        is_done = threading.Event()

        def keep_suspending():
            waits = [self.suspend()]
            while not is_done.is_set():
                waits.append(self.suspend())
            return waits

        with ThreadPoolExecutor(1) as pool:
            waits = pool.submit(keep_suspending)
            try:
                took = seconds(work)
            finally:
                is_done.set()
            return waits.result(), took


# Each kind of work makes ready what it needs, and returns the part that is measured.


def dry_run(made, _call):
    table = suspension_table(made, map(isin_of, range(DRY_RUN_ROWS)))
    return lambda: made.run("import", table, "--date", DAY, "--dry-run")


def review(made, _call):
    drafts = import_drafts(made)
    approver = Desk(made, "approver")
    return lambda: open_review(approver, drafts)


def approval(made, _call):
    drafts = import_drafts(made)
    approver = Desk(made, "approver")
    open_review(approver, drafts)
    return lambda: approve(approver, drafts)


def long_list(made, _call):
    table = instrument_list(made.folder / "list.csv", LIST_ROWS, first=STOCK)
    return lambda: import_listings(made, table)


def markdown(made, _call):
    editor = Desk(made, "editor")
    approver = Desk(made, "approver")
    body = "".join(map(SECTION.format, range(MARKDOWN_BYTES // len(SECTION))))
    ((exchange,),) = made.sql("SELECT id FROM journal_exchange")

    def work():
        editor.open("/admin/instruments/freenotice/add/")
        editor.submit(exchange=exchange, title="Bedingungen", body=body, _review="1")
        drafts = numbers_in(made, "instruments_freenotice")
        assert len(drafts) == 1, editor.path
        open_review(approver, drafts)
        approve(approver, drafts)

    return work


def venue_hours(_made, call):
    return lambda: [call(release_hours, "", 17 + number) for number in range(HOURS_RELEASES)]


def own_hours(_made, call):
    return lambda: [call(release_hours, isin_of(number)) for number in range(HOURS_RELEASES)]


def edition(made, call):
    numbers = range(STOCK, STOCK + EDITION_ENTRIES)
    rows = "".join(f"14.05.2018;Muster {number} AG;{isin_of(number)};X\n" for number in numbers)
    table = made.write("listings.csv", f"Notierungsaufnahme;Name;ISIN;Xontro\n{rows}")
    measured(made, *made.program, "import", table, "--date", DAY, "--release")

    def work():
        assert call(close_the_edition) >= EDITION_ENTRIES

    return work


WORK = {
    "dry-run": (f"A dry run of {DRY_RUN_ROWS} suspensions", dry_run),
    "review": (f"The review page of {DRAFTS} drafts", review),
    "approval": (f"Approving {DRAFTS} drafts", approval),
    "list": (f"A list of {LIST_ROWS:,} instruments", long_list),
    "markdown": (f"{MARKDOWN_BYTES // 1000:,} kB of Markdown: saved, reviewed, approved", markdown),
    "venue-hours": (f"{HOURS_RELEASES} changes of a venue's hours", venue_hours),
    "own-hours": (f"Own hours for {HOURS_RELEASES} instruments", own_hours),
    "edition": (f"Closing an edition of {EDITION_ENTRIES:,} entries", edition),
}


def import_drafts(made):
    made.run("import", suspension_table(made, map(isin_of, range(DRAFTS))), "--date", DAY)
    drafts = numbers_in(made, "instruments_suspension")
    assert len(drafts) == DRAFTS
    return drafts


def numbers_in(made, table):
    """Of all announcements of one kind, as text."""
    return [str(number) for (number,) in made.sql(f"SELECT announcement_ptr_id FROM {table}")]


def open_review(approver, drafts):
    approver.open(f"/admin/xdus/review/?drafts={','.join(drafts)}")
    assert 'value="approve"' in approver.page


def approve(approver, drafts):
    """Returns when all are released, even if the desk answers sooner."""
    approver.submit(action="approve", confirmed="on")
    released = f"journal_record WHERE announcement_id IN ({','.join(drafts)})"
    wait_for(lambda: approver.made.count(released) == len(drafts), seconds=300)


def close_the_edition():
    from journal.actors import OPERATOR
    from journal.models import Exchange
    from kursblatt.editions.close_edition import close_edition

    return close_edition(Exchange.objects.get(), DAY, OPERATOR).entry_count


def measure(made, label, make_ready):
    # The tests sweep every second, and an operator does not.
    del made.env["KURSBLATT_SWEEP_SECONDS"]
    made.serve_with_worker()
    settled_at = time.monotonic() + SETTLE_SECONDS
    surveillance = Surveillance(made)
    with django_process(made) as call:
        work = make_ready(made, call)
        time.sleep(max(1, settled_at - time.monotonic()))
        for _ in range(WARM_UP_HALTS):
            surveillance.suspend()
        idle = [surveillance.suspend() for _ in range(IDLE_HALTS)]
        waits, took = surveillance.waits_during(work)
    median = statistics.median(idle)
    report(label, took, "s")
    report("  A suspension when idle: median", median * 1000, "ms")
    report(f"  The longest of {len(idle)} when idle, against that", max(idle) / median, "times")
    report(f"  The longest of {len(waits)} meanwhile, against that", max(waits) / median, "times", at_most=10)
    if surveillance.failures:
        check("  Suspensions that were refused or not answered", surveillance.failures)


def benchmark(postgresql):
    with installation(postgresql=postgresql) as stocked:
        stocked.stock(map(isin_of, range(STOCK)))
        for name in chosen(WORK):
            with copy_of(stocked) as made:
                made.key = stocked.key
                measure(made, *WORK[name])


if __name__ == "__main__":
    on_each_database(benchmark, WORK)
