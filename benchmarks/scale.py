"""A million instruments beside a hundred thousand, on PostgreSQL. The two installations are asked in turns."""

import contextlib
import random
import statistics
import sys
import time
import urllib.request

from benchmarks.harness import (
    finish,
    installation,
    instrument_list,
    isin_of,
    measured,
    report,
    seconds,
    web_memory,
)

SIZES = (100_000, 1_000_000)
STATUS = "/api/v1/xdus/venues/xontro/status"
GATE = "import sys; from kursblatt.engine import Gate; Gate.connect(sys.argv[1], 'xdus', 'xontro').close()"


def read_snapshot(made):
    """A reader that first stalls, so that a server which ran ahead of it would show in the memory."""
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(made.url + STATUS) as answer:
        time.sleep(15)
        start, size, rows, last = time.perf_counter(), 0, 0, b""
        while block := answer.read(1_000_000):
            size, rows, last = size + len(block), rows + (last + block).count(b'"periods"'), block[-8:]
    return time.perf_counter() - start, size, rows


with contextlib.ExitStack() as stack:
    made = {size: stack.enter_context(installation()) for size in SIZES}
    for size, each in made.items():
        table = instrument_list(each.folder / "list.csv", size)
        took, _memory = measured(
            each, *each.program, "import", table, "--venue", "xontro", "--date", "2018-01-02", "--release"
        )
        report(f"An opening stock of {size:,}, imported", took, "s")
        each.key = each.run("apikey", "create", "benchmark").stdout.strip()
        each.sql("VACUUM ANALYZE")
        each.serve()
    chance = random.Random(1)
    for label, rounds, ask in (
        ("A look-up", 2000, lambda each, isin: each.json(f"{STATUS}/{isin}")),
        ("A release", 200, lambda each, isin: each.suspend(isin)),
    ):
        isins, times = (
            {size: chance.sample(range(size), rounds) for size in SIZES},
            {size: [] for size in SIZES},
        )
        for _round in range(rounds):
            for size in SIZES:
                isin, start = isin_of(isins[size].pop()), time.perf_counter()
                ask(made[size], isin)
                times[size].append(time.perf_counter() - start)
        small, large = (statistics.median(times[size]) for size in SIZES)
        report(f"{label} over HTTP among 100,000: median", small * 1000, "ms")
        report(f"{label} among 1,000,000 against that", large / small, "times", at_most=1.5)
    largest = made[SIZES[-1]]
    took, size, rows = read_snapshot(largest)
    assert rows == SIZES[-1]
    report(f"The snapshot of 1,000,000 ({size / 1e6:.0f} MB of JSON)", took, "s")
    report("The web process's peak memory", web_memory(largest.server, "VmHWM"), "MB", at_most=300)
    took, memory = measured(largest, sys.executable, "-c", GATE, largest.database_url)
    report("A gate loads 1,000,000", took, "s")
    report("A gate with 1,000,000: peak memory", memory, "MB")
    report(
        "An instrument found by name among 1,000,000",
        seconds(lambda: largest.request("/xdus/search?q=muster+777777")) * 1000,
        "ms",
    )
finish()
