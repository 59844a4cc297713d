"""Ten years of editions and a million entries grow while readers read and a system releases. Then search is timed.

It ends early after an hour, or after the minutes that `python -m benchmarks.soak MINUTES` names, though not before
a fifth of the days. PostgreSQL only. Other arguments: `quick`.
"""

import copy
import json
import multiprocessing
import random
import statistics
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import date, timedelta
from decimal import Decimal

from benchmarks.harness import (
    IS_QUICK,
    check,
    finish,
    installation,
    isin_of,
    percentile,
    report,
    seconds,
    use,
    web_memory,
)

DAYS = 10 if IS_QUICK else 2520
PER_DAY = 10 if IS_QUICK else 133
DEFAULT_MINUTES = 60
FIRST_DAY = date(2016, 1, 4)
TOWNS = (
    "Münchener",
    "Kölner",
    "Bremer",
    "Dresdner",
    "Lübecker",
    "Aachener",
    "Ulmer",
    "Trierer",
    "Kieler",
    "Erfurter",
)
TRADES = ("Brauerei", "Werft", "Chemie", "Bank", "Logistik", "Verlag", "Maschinenbau")
API = "/api/v1/xdus"


def name_of(number):
    return f"{TOWNS[number % 10]} {TRADES[number % 7]} Werk{number} AG"


def add_day(exchange, day, number):
    """400 entries: a listing, an evening suspension and a coupon reset for each of 133 instruments, and a suspension."""
    from benchmarks.cloning import clone
    from instruments.models import CouponReset, EveningSuspension, Listing, Suspension
    from journal.actions.draft import save_draft
    from journal.actions.release import release
    from journal.actors import OPERATOR
    from journal.clock import day_start
    from journal.locks import exchange_lock
    from kursblatt.editions.close_edition import close_edition

    numbers = range(number * PER_DAY, (number + 1) * PER_DAY)
    (isin, name), *others = [(isin_of(n), name_of(n)) for n in numbers]
    shared = {"exchange": exchange, "isin": isin, "name": name, "venues": ["quotrix"], "announced_on": day}
    start = day_start(day, exchange.zone)
    entries = [
        Listing(**shared, listed_on=day, segment="freiverkehr"),
        EveningSuspension(**shared, suspended_on=day),
        CouponReset(**shared, period_from=day, period_until=day + timedelta(90), rate=Decimal("1.5")),
    ]
    halt = Suspension(
        **shared,
        starts_at=start + timedelta(hours=9),
        resumes_at=start + timedelta(hours=11),
        reason="Ad-hoc-Mitteilung",
    )
    with exchange_lock(exchange):
        released = release([save_draft(entry, OPERATOR) for entry in entries], OPERATOR)
        clone([each.record for each in released], isin, name, others)
    release([save_draft(halt, OPERATOR)], OPERATOR)
    close_edition(exchange, day, OPERATOR)


def visit(made, days_done, is_over):
    """Two readers and a releasing system, each pausing between requests. Returns their times, and the errors."""
    times = defaultdict(list)
    errors = []

    def request(label, path, *body, **headers):
        start = time.perf_counter()
        try:
            status = made.request(path, *body, **headers)[0]
        except OSError as error:
            status = error
        times[label].append(time.perf_counter() - start)
        if status not in (200, 201):
            errors.append((path, status))

    def read(seed):
        chance = random.Random(seed)
        while not is_over.wait(0.5):
            number = chance.randrange(days_done.value * PER_DAY)
            pages = (
                "",
                f"instruments/{isin_of(number)}",
                f"search?q=Werk{number}",
                "search?q=Koelner+Werft",
                "kursblatt/",
                "suspensions",
            )
            request("A status look-up", f"{API}/venues/quotrix/status/{isin_of(number)}")
            request("A page", f"/xdus/{chance.choice(pages)}")

    def send():
        headers = {"Authorization": f"Bearer {made.key}", "Content_Type": "application/json"}
        while not is_over.wait(1):
            count = len(times["A release"])
            day = date(2017, 1, 1) + timedelta(count)
            entry = {
                "kind": "suspensions",
                "isin": isin_of(count % PER_DAY),
                "venues": ["quotrix"],
                "starts_at": f"{day}T09:00",
                "resumes_at": f"{day}T10:00",
            }
            request(
                "A release",
                f"{API}/announcements",
                json.dumps(entry).encode(),
                Idempotency_Key=str(count),
                **headers,
            )

    with ThreadPoolExecutor(3) as pool:
        for work in (pool.submit(read, 1), pool.submit(read, 2), pool.submit(send)):
            work.result()
    return dict(times), errors


def search_times(made):
    queries = {
        "a rare word": "Werk77",
        "common words": "Muenchener+Brauerei",
        "no match": "Nirgendwo",
        "an ISIN": isin_of(77),
    }
    return {
        label: statistics.median(
            seconds(lambda q=query: made.request(f"/xdus/search?q={q}")) for _ in range(9)
        )
        for label, query in queries.items()
    }


def soak(made, end):
    from calendar_app.loader import load_calendar
    from journal.models import Exchange

    exchange = Exchange.objects.get()
    day = FIRST_DAY
    add_day(exchange, day, 0)
    made.run("verify")
    # The visitors' process gets a copy, without the running processes, which cannot be pickled.
    visitor = copy.copy(made)
    visitor.processes = []
    visitor.server = None
    memory = []
    early_searches = {}
    spawn = multiprocessing.get_context("spawn")
    with spawn.Manager() as manager, ProcessPoolExecutor(1, spawn) as pool:
        days_done = manager.Value(int, 1)
        is_over = manager.Event()
        visits = pool.submit(visit, visitor, days_done, is_over)
        try:
            for number in range(1, DAYS):
                if time.monotonic() > end and len(memory) > 1:
                    break
                day = load_calendar(exchange).next_trading_day(day)
                add_day(exchange, day, number)
                days_done.value = number + 1
                ends_a_tenth = (number + 1) % (DAYS // 10) == 0
                # A server that is set up for tests may have autovacuum switched off.
                if number in (5, 25, 100) or ends_a_tenth:
                    made.sql("ANALYZE")
                if ends_a_tenth:
                    memory.append(web_memory(made.server))
                    if not IS_QUICK or number == DAYS - 1:
                        made.run("publish", "--date", day)
                    early_searches = early_searches or search_times(made)
        finally:
            is_over.set()
        times, errors = visits.result()
    report("Editions closed", made.count("editions_edition"), at_least=DAYS)
    report("Records in the journal", made.count("journal_record"))
    report("Requests", sum(map(len, times.values())))
    check(f"Errors {errors[:3] or ''}", len(errors))
    for label, values in times.items():
        report(f"{label}: median", percentile(values, 0.5) * 1000, "ms")
        report(f"{label}: p99", percentile(values, 0.99) * 1000, "ms")
    report("The web process's memory after two tenths", memory[1], "MB")
    report("Its memory at the end against that", web_memory(made.server) / memory[1], "times", at_most=1.2)
    for label, took in search_times(made).items():
        report(f"The search page for {label}, at the end", took * 1000, "ms", at_most=500)
        report(f"The search page for {label}, against the first tenth", took / early_searches[label], "times")


def benchmark(minutes):
    with installation() as made:
        made.key = made.run("apikey", "create", "soak").stdout.strip()
        made.serve()
        use(made)
        end = time.monotonic() + 60 * minutes
        report("The whole soak", seconds(lambda: soak(made, end)), "s")


if __name__ == "__main__":
    benchmark(next((int(word) for word in sys.argv[1:] if word.isdecimal()), DEFAULT_MINUTES))
    finish()
