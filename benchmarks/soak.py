"""Ten years of editions and a million entries grow while readers read and a system releases. Then search is timed.

It ends early after an hour, or after the minutes that `python -m benchmarks.soak MINUTES` names.
"""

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

from benchmarks.harness import finish, installation, isin_of, percentile, report, seconds, use, web_memory

DAYS, PER_DAY = 2520, 133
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
    from django.db import transaction

    from benchmarks.cloning import clone
    from instruments.models import CouponReset, EveningSuspension, Listing, Suspension
    from journal.actions.draft import save_draft
    from journal.actions.release import release
    from journal.actors import OPERATOR
    from journal.clock import day_start
    from kursblatt.editions.close_edition import close_edition

    (isin, name), *others = (
        (isin_of(n), name_of(n)) for n in range(number * PER_DAY, (number + 1) * PER_DAY)
    )
    shared, start = (
        {"exchange": exchange, "isin": isin, "name": name, "venues": ["quotrix"], "announced_on": day},
        day_start(day, exchange.zone),
    )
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
    with transaction.atomic():
        exchange.lock()
        clone(
            [each.record for each in release([save_draft(entry, OPERATOR) for entry in entries], OPERATOR)],
            isin,
            name,
            others,
        )
        release([save_draft(halt, OPERATOR)], OPERATOR)
    close_edition(exchange, day, OPERATOR)


def visit(made, days_done, is_over):
    """Two readers and a releasing system, each pausing between requests. Returns their times, and the errors."""
    times, errors = defaultdict(list), []

    def request(label, path, *body, **headers):
        start = time.perf_counter()
        try:
            status = made.request(path, *body, **headers)[0]
        except OSError as error:
            status = error
        times[label].append(time.perf_counter() - start)
        errors.extend([] if status in (200, 201) else [(path, status)])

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
            entry = {"kind": "suspensions", "isin": isin_of(count % PER_DAY), "venues": ["quotrix"]}
            entry |= {
                "starts_at": f"{date(2017, 1, 1) + timedelta(count)}T09:00",
                "resumes_at": f"{date(2017, 1, 1) + timedelta(count)}T10:00",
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

    exchange, day, fresh = Exchange.objects.get(), FIRST_DAY, multiprocessing.get_context("spawn")
    add_day(exchange, day, 0)
    made.run("verify")
    visitor = type(made).__new__(type(made))
    visitor.port, visitor.key = made.port, made.key
    with fresh.Manager() as manager, ProcessPoolExecutor(1, fresh) as pool:
        days_done, is_over, memory, early = manager.Value(int, 1), manager.Event(), [], {}
        visits = pool.submit(visit, visitor, days_done, is_over)
        try:
            for number in range(1, DAYS):
                if time.monotonic() > end and len(memory) > 1:
                    break
                day = load_calendar(exchange).next_trading_day(day)
                add_day(exchange, day, number)
                days_done.value = number + 1
                # A server that is set up for tests may have autovacuum switched off.
                if number in (5, 25, 100) or (number + 1) % (DAYS // 10) == 0:
                    made.sql("ANALYZE")
                if (number + 1) % (DAYS // 10) == 0:
                    memory.append(web_memory(made.server))
                    made.run("publish", "--date", day)
                    early = early or search_times(made)
        finally:
            is_over.set()
        times, errors = visits.result()
    report("Editions closed", made.count("editions_edition"), at_least=DAYS)
    report("Records in the journal", made.count("journal_record"))
    report("Requests", sum(map(len, times.values())))
    report(f"Errors {errors[:3] or ''}", len(errors), at_most=0)
    for label, values in times.items():
        report(f"{label}: median", percentile(values, 0.5) * 1000, "ms")
        report(f"{label}: p99", percentile(values, 0.99) * 1000, "ms")
    report("The web process's memory after two tenths", memory[1], "MB")
    report("Its memory at the end against that", web_memory(made.server) / memory[1], "times", at_most=1.2)
    for label, took in search_times(made).items():
        report(f"The search page for {label}, at the end", took * 1000, "ms", at_most=500)
        report(f"The search page for {label}, against the first tenth", took / early[label], "times")


if __name__ == "__main__":
    with installation() as made:
        made.key = made.run("apikey", "create", "soak").stdout.strip()
        made.serve()
        use(made)
        report(
            "The whole soak",
            seconds(lambda: soak(made, time.monotonic() + 60 * int((sys.argv[1:] or [60])[0]))),
            "s",
        )
    finish()
