"""What trading systems see, on PostgreSQL with 100,000 instruments: the status route, the stream and the gate."""

import gc
import multiprocessing
import random
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from decimal import Decimal

from benchmarks import load
from benchmarks.harness import finish, installation, isin_of, measured, percentile, report, seconds, use
from kursblatt.engine import Gate

INSTRUMENTS, CLIENTS, RELEASES = 100_000, 200, 200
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


def bare_notify(made):
    made.sql("CREATE TABLE bare (number int)")
    with made.connect() as writer, made.connect() as listener:
        listener.execute("LISTEN bare")
        for number in range(RELEASES):
            time.sleep(0.02)
            start = time.monotonic()
            with writer.transaction():
                writer.execute("INSERT INTO bare VALUES (%s)", [number])
                writer.execute("NOTIFY bare")
            list(listener.notifies(stop_after=1))
            yield time.monotonic() - start


def stream(made, isins):
    """From just before `release` is called, to the arrival at each client."""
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
    with fresh.Manager() as manager, ProcessPoolExecutor(1, fresh) as pool:
        is_ready = manager.Event()
        clients = pool.submit(
            load.arrivals, made.port, f"{API}/stream?after={head}", CLIENTS, RELEASES, is_ready
        )
        assert is_ready.wait(120)
        for draft in drafts:
            time.sleep(0.1)
            starts.append(time.monotonic())
            release([draft], OPERATOR)
            durations.append(time.monotonic() - starts[-1])
        delays = [
            arrived - start
            for times in clients.result()
            for arrived, start in zip(times, starts, strict=True)
        ]
    report(f"Release to arrival at {CLIENTS} streams: median", percentile(delays, 0.5) * 1000, "ms")
    report(f"Release to arrival at {CLIENTS} streams: p99", percentile(delays, 0.99) * 1000, "ms", at_most=50)
    report("Of that, the release itself: median", percentile(durations, 0.5) * 1000, "ms")
    report(
        "A bare commit and NOTIFY to one listener: p99",
        percentile(list(bare_notify(made)), 0.99) * 1000,
        "ms",
    )


def gate(made, isins):
    price, query = (
        Decimal("96.50"),
        "SELECT status FROM instruments_statusperiod WHERE venue_id = 1 AND isin = %s AND known_until IS NULL AND valid_to IS NULL",
    )
    with made.connect() as connection:
        cursor = connection.cursor()
        in_sql = (
            seconds(
                lambda: [cursor.execute(query, [isin], prepare=True).fetchone() for isin in isins[:20_000]]
            )
            / 20_000
        )
    with Gate.connect(made.database_url, "xham", "xontro") as open_gate:

        def check_all():
            return sum(open_gate.check_order(isin, price).allowed for isin in isins)

        first, later = (seconds(check_all) / len(isins) for _ in range(2))
        assert check_all() == INSTRUMENTS - RELEASES - 1
    report("One indexed SQL query, prepared", in_sql * 1e6, "µs")
    report("check_order with a tick check", later * 1e6, "µs")
    report("check_order, the first for an instrument since its last change", first * 1e6, "µs")
    report("check_order against the query", in_sql / later, "times", at_least=20)


if __name__ == "__main__":
    with installation("xham") as made:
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
        made.sql("VACUUM ANALYZE")
        random.Random(1).shuffle(isins)
        made.env |= {"KURSBLATT_API_RATE": "0", "DJANGO_SETTINGS_MODULE": "benchmarks.plain_site"}
        made.serve()
        use(made)
        gc.freeze()
        for part in (status_route, stream, gate):
            part(made, isins)
    finish()
