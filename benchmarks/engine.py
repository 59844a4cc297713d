"""What trading systems see, with 100,000 instruments: the status route, the stream and the gate.

On SQLite only the stream is measured. Arguments: `status-route`, `stream`, `check-order`, a database, `quick`.
"""

import contextlib
import gc
import multiprocessing
import queue
import random
import statistics
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from decimal import Decimal

from benchmarks import load
from benchmarks.harness import (
    IS_QUICK,
    chosen,
    import_listings,
    installation,
    isin_of,
    on_each_database,
    percentile,
    report,
    seconds,
    use,
)
from journal.channel import POLL_SECONDS
from kursblatt.engine import Gate
from tests.support.installation import free_port, listens, wait_for

INSTRUMENTS = 2000 if IS_QUICK else 100_000
RELEASES = 30 if IS_QUICK else 200
CLIENTS = 200
LOAD_SECONDS = 1 if IS_QUICK else 8
QUERIES = 20_000
API = "/api/v1/xham"


def route_rate(label, port, route, isins):
    """Report and return the requests a second, after a warm-up."""
    paths = [route.format(isin) for isin in isins]
    load.requests_a_second(port, paths[:100], duration=LOAD_SECONDS / 4)
    rate = load.requests_a_second(port, paths, duration=LOAD_SECONDS)
    report(label, rate, "requests/s")
    return rate


@contextlib.contextmanager
def bare_server(made):
    """The same web server with the same options, but without Kursblatt. Gives its port."""
    from kursblatt.server.serve import web_command

    port = free_port()
    command = web_command("127.0.0.1", port, 1, "benchmarks.bare_asgi:application")
    server = made.spawn(sys.executable, "-m", *command)
    try:
        wait_for(lambda: listens(port))
        yield port
    finally:
        made.kill(server)


def status_route(made, isins):
    """Between what Django gives without effort, and the most that this server and this client can reach."""
    route = API + "/venues/xontro/status/{}"
    plain = route_rate("A plain DRF model view", made.port, "/api/plain/{}", isins)
    ours = route_rate("The status route", made.port, route, isins)
    with bare_server(made) as port:
        bare = route_rate("A bare ASGI answer, with no database", port, route, isins)
    report("The status route against the plain view", ours / plain, "times", at_least=5)
    report("The status route against the bare answer", ours / bare, "times")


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

    exchange = Exchange.objects.get()
    spawn = multiprocessing.get_context("spawn")
    drafts = [
        save_draft(Suspension(exchange=exchange, isin=isin, venues=["xontro"]), OPERATOR)
        for isin in isins[: RELEASES + 1]
    ]
    head = release([drafts.pop()], OPERATOR)[0].record.sequence
    made.sql("CREATE TABLE bare (number int)")
    bare = bare_notify if made.database else bare_poll
    starts = []
    durations = []
    bare_delays = []
    chance = random.Random(1)
    with spawn.Manager() as manager, ProcessPoolExecutor(1, spawn) as pool, bare(made) as bare_commit:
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


def query_seconds(made, isins):
    """What one status costs an engine that asks the database."""
    query = (
        "SELECT status FROM instruments_statusperiod"
        " WHERE venue_id = 1 AND isin = %s AND known_until IS NULL AND valid_to IS NULL"
    )
    with made.connect() as connection:
        cursor = connection.cursor()
        took = seconds(lambda: [cursor.execute(query, [isin], prepare=True).fetchone() for isin in isins])
    return took / len(isins)


def check_order(made, isins):
    """The first check of an instrument works out its ruling. Later ones find it in the gate's cache."""
    price = Decimal("96.50")
    query = query_seconds(made, isins[:QUERIES])
    with Gate.connect(made.database_url, "xham", "xontro") as gate:

        def check_all():
            return sum(gate.check_order(isin, price).allowed for isin in isins)

        first = seconds(check_all) / len(isins)
        cached = statistics.median(seconds(check_all) for _ in range(3)) / len(isins)
        assert check_all() == INSTRUMENTS - made.count("instruments_suspension")
    report("One indexed SQL query, prepared", query * 1e6, "µs")
    report("check_order with a tick check: an instrument's first check", first * 1e6, "µs")
    report("check_order with a tick check: a cache hit", cached * 1e6, "µs")
    report("The first check's speed against the query", query / first, "times")
    report("The cache hit's speed against the query", query / cached, "times", at_least=20)


PARTS = {"status-route": status_route, "stream": stream, "check-order": check_order}


def benchmark(postgresql):
    parts = [name for name in chosen(PARTS) if postgresql or name == "stream"]
    if not parts:
        return
    with installation("xham", postgresql) as made:
        isins = [isin_of(number) for number in range(INSTRUMENTS)]
        table = "ISIN;Name;Art;Heimatmarkt;Liquiditätsband\n" + "".join(
            f"{isin};Muster AG;Aktie;DE;6\n" for isin in isins
        )
        import_listings(made, made.write("list.csv", table))
        # The venue must be open at whatever hour this runs.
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
