"""What trading systems see, with 100,000 instruments: the status route, the stream and the gate.

On SQLite only the stream is measured. Arguments: `status-route`, `stream`, `check-order`, a database, `quick`.
"""

import contextlib
import gc
import multiprocessing
import queue
import random
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from decimal import Decimal

from benchmarks import load
from benchmarks.harness import (
    IS_QUICK,
    chosen,
    installation,
    isin_of,
    measured,
    on_each_database,
    percentile,
    report,
    seconds,
    use,
)
from journal.channel import POLL_SECONDS
from kursblatt.engine import Gate

INSTRUMENTS = 2000 if IS_QUICK else 100_000
RELEASES = 30 if IS_QUICK else 200
CLIENTS = 200
API = "/api/v1/xham"


def status_route(made, isins):
    routes = {"A plain DRF model view": "/api/plain/{}", "The status route": API + "/venues/xontro/status/{}"}
    rates = {}
    for label, route in routes.items():
        paths = [route.format(isin) for isin in isins]
        load.requests_a_second(made.port, paths[:100], duration=2)
        rates[label] = load.requests_a_second(made.port, paths)
        report(label, rates[label], "requests/s")
    plain, ours = rates.values()
    report("The status route against the plain view", ours / plain, "times", at_least=5)


@contextlib.contextmanager
def bare_notify(made):
    """Gives a function that commits one row with a NOTIFY, and returns when a listener has it."""
    with made.connect() as writer, made.connect() as listener:
        listener.execute("LISTEN bare")

        def commit():
            with writer.transaction():
                writer.execute("INSERT INTO bare VALUES (1)")
                writer.execute("NOTIFY bare")
            assert list(listener.notifies(timeout=60, stop_after=1))

        yield commit


@contextlib.contextmanager
def bare_poll(made):
    """The same for SQLite, whose listener looks as often as the server does."""
    arrivals = queue.SimpleQueue()
    is_over = threading.Event()

    def poll():
        known = 0
        with contextlib.closing(made.connect()) as listener:
            while not is_over.wait(POLL_SECONDS):
                ((count,),) = listener.execute("SELECT count(*) FROM bare").fetchall()
                if count > known:
                    arrivals.put(count)
                known = count

    with contextlib.closing(made.connect()) as writer:

        def commit():
            writer.execute("INSERT INTO bare VALUES (1)")
            arrivals.get(timeout=60)

        threading.Thread(target=poll, daemon=True).start()
        try:
            yield commit
        finally:
            is_over.set()


def pause(chance):
    """Of uneven length, so that the commits do not keep step with a poller."""
    time.sleep(0.1 + chance.uniform(0, POLL_SECONDS))


def stream(made, isins):
    """From just before `release` is called, to the arrival at each client. Bare commits come between."""
    from instruments.models import Suspension
    from journal.actions.draft import save_draft
    from journal.actions.release import release
    from journal.actors import OPERATOR
    from journal.models import Exchange

    exchange, starts, fresh = Exchange.objects.get(), [], multiprocessing.get_context("spawn")
    drafts = [
        save_draft(Suspension(exchange=exchange, isin=isin, venues=["xontro"]), OPERATOR)
        for isin in isins[: RELEASES + 1]
    ]
    durations, head = [], release([drafts.pop()], OPERATOR)[0].record.sequence
    made.sql("CREATE TABLE bare (number int)")
    bare = bare_notify if made.database else bare_poll
    bare_delays = []
    chance = random.Random(1)
    with fresh.Manager() as manager, ProcessPoolExecutor(1, fresh) as pool, bare(made) as bare_commit:
        is_ready = manager.Event()
        clients = pool.submit(
            load.arrivals, made.port, f"{API}/stream?after={head}", CLIENTS, RELEASES, is_ready
        )
        assert is_ready.wait(120)
        for draft in drafts:
            pause(chance)
            bare_delays.append(seconds(bare_commit))
            pause(chance)
            starts.append(time.monotonic())
            release([draft], OPERATOR)
            durations.append(time.monotonic() - starts[-1])
        delays = [
            arrived - start
            for times in clients.result()
            for arrived, start in zip(times, starts, strict=True)
        ]
    report(f"Release to arrival at {CLIENTS} streams: median", percentile(delays, 0.5) * 1000, "ms")
    report(f"Release to arrival at {CLIENTS} streams: p99", percentile(delays, 0.99) * 1000, "ms")
    report("Of that, the release itself: median", percentile(durations, 0.5) * 1000, "ms")
    label = "A bare commit and NOTIFY to one listener" if made.database else "A bare commit to one poller"
    report(f"{label}: median", percentile(bare_delays, 0.5) * 1000, "ms")
    report(f"{label}: p99", percentile(bare_delays, 0.99) * 1000, "ms")
    ratio = percentile(delays, 0.99) / percentile(bare_delays, 0.99)
    report("The streams' p99 against the bare commit's", ratio, "times", at_most=5)


def gate(made, isins):
    price, query = (
        Decimal("96.50"),
        "SELECT status FROM instruments_statusperiod WHERE venue_id = 1 AND isin = %s AND known_until IS NULL AND valid_to IS NULL",
    )
    with made.connect() as connection:
        cursor = connection.cursor()
        in_sql = seconds(
            lambda: [cursor.execute(query, [isin], prepare=True).fetchone() for isin in isins[:20_000]]
        ) / len(isins[:20_000])
    with Gate.connect(made.database_url, "xham", "xontro") as open_gate:

        def check_all():
            return sum(open_gate.check_order(isin, price).allowed for isin in isins)

        first, later = (seconds(check_all) / len(isins) for _ in range(2))
        assert check_all() == INSTRUMENTS - made.count("instruments_suspension")
    report("One indexed SQL query, prepared", in_sql * 1e6, "µs")
    report("check_order with a tick check", later * 1e6, "µs")
    report("check_order, the first for an instrument since its last change", first * 1e6, "µs")
    report("check_order against the query", in_sql / later, "times", at_least=20)


PARTS = {"status-route": status_route, "stream": stream, "check-order": gate}


def benchmark(postgresql):
    parts = [name for name in chosen(PARTS) if postgresql or name == "stream"]
    if not parts:
        return
    with installation("xham", postgresql) as made:
        isins = [isin_of(number) for number in range(INSTRUMENTS)]
        table = "ISIN;Name;Art;Heimatmarkt;Liquiditätsband\n" + "".join(
            f"{isin};Muster AG;Aktie;DE;6\n" for isin in isins
        )
        measured(
            made,
            *made.program,
            "import",
            made.write("list.csv", table),
            "--venue",
            "xontro",
            "--date",
            "2018-01-02",
            "--release",
        )
        days = "".join(
            f"{date.today() + timedelta(n)};Probe;00:00-23:59:59.999999;ja\n" for n in range(-1, 2)
        )
        made.run("import", made.write("days.csv", f"Datum;Bezeichnung;Handel;Erfüllung\n{days}"), "--release")
        if postgresql:
            made.sql("VACUUM ANALYZE")
        random.Random(1).shuffle(isins)
        made.env |= {"KURSBLATT_API_RATE": "0", "DJANGO_SETTINGS_MODULE": "benchmarks.plain_site"}
        made.serve()
        use(made)
        gc.freeze()
        for name in parts:
            PARTS[name](made, isins)


if __name__ == "__main__":
    on_each_database(benchmark, PARTS)
