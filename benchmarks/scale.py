"""A million instruments beside a hundred thousand, on PostgreSQL. The two installations are asked in turns."""

import random
import statistics
import sys
import time
import urllib.request

from benchmarks.harness import (
    IS_QUICK,
    copy_of,
    finish,
    import_listings,
    installation,
    instrument_list,
    isin_of,
    measured,
    report,
    web_memory,
)

SMALL = 500 if IS_QUICK else 100_000
LARGE = SMALL * 10
LOOKUPS = 50 if IS_QUICK else 2000
RELEASES = LOOKUPS // 10
STALL_SECONDS = 1 if IS_QUICK else 15
STATUS = "/api/v1/xdus/venues/xontro/status"
GATE = "import sys; from kursblatt.engine import Gate; Gate.connect(sys.argv[1], 'xdus', 'xontro').close()"


def stock_and_serve(made, size):
    took, _memory = import_listings(made, instrument_list(made.folder / "list.csv", size))
    report(f"An opening stock of {size:,}, imported", took, "s")
    made.key = made.run("apikey", "create", "benchmark").stdout.strip()
    made.sql("VACUUM ANALYZE")
    made.serve()


def compare(label, by_size, rounds, ask):
    """Time `ask(installation, isin)` on both installations in turns, each time with another instrument."""
    chance = random.Random(rounds)
    numbers = {size: chance.sample(range(size), rounds) for size in by_size}
    times = {size: [] for size in by_size}
    for _ in range(rounds):
        for size, made in by_size.items():
            isin = isin_of(numbers[size].pop())
            start = time.perf_counter()
            ask(made, isin)
            times[size].append(time.perf_counter() - start)
    small = statistics.median(times[SMALL])
    large = statistics.median(times[LARGE])
    report(f"{label} over HTTP among {SMALL:,}: median", small * 1000, "ms")
    report(f"{label} among {LARGE:,} against that", large / small, "times", at_most=1.5)


def snapshot(made):
    """The reader first stalls, so that a server which ran ahead of it would show in the memory."""
    size = 0
    rows = 0
    # A row's marker may lie across two blocks.
    tail = b""
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(made.url + STATUS) as answer:
        time.sleep(STALL_SECONDS)
        start = time.perf_counter()
        while block := answer.read(1_000_000):
            size += len(block)
            rows += (tail + block).count(b'"periods"')
            tail = block[-8:]
    took = time.perf_counter() - start
    assert rows == LARGE
    report(f"The snapshot of {LARGE:,} ({size / 1e6:.0f} MB of JSON)", took, "s")
    report("The web process's peak memory", web_memory(made.server, "VmHWM"), "MB", at_most=300)


def load_gate(made):
    took, memory = measured(made, sys.executable, "-c", GATE, made.database_url)
    report(f"A gate loads {LARGE:,}", took, "s")
    report(f"A gate with {LARGE:,}: peak memory", memory, "MB")


def search(made):
    number = LARGE * 7 // 9
    start = time.perf_counter()
    _status, page = made.request(f"/xdus/search?q=muster+{number}")
    took = time.perf_counter() - start
    assert isin_of(number).encode() in page
    report(f"An instrument found by name among {LARGE:,}", took * 1000, "ms")


def benchmark():
    with installation() as small, copy_of(small) as large:
        by_size = {SMALL: small, LARGE: large}
        for size, made in by_size.items():
            stock_and_serve(made, size)
        compare("A look-up", by_size, LOOKUPS, lambda made, isin: made.json(f"{STATUS}/{isin}"))
        compare("A release", by_size, RELEASES, lambda made, isin: made.suspend(isin))
        snapshot(large)
        load_gate(large)
        search(large)


if __name__ == "__main__":
    benchmark()
    finish()
