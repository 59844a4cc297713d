"""A gate with the default `max_age`, in a process of its own, while a long list is imported.

Arguments: `current`, `catch-up`, a database, `quick`.
"""

import contextlib
import multiprocessing
import os
import signal
import time

from benchmarks.harness import (
    IS_QUICK,
    chosen,
    copy_of,
    import_listings,
    installation,
    instrument_list,
    isin_of,
    on_each_database,
    report,
)
from kursblatt.engine import Gate

LONG_LIST = 20_000 if IS_QUICK else 100_000
LONGEST_LIST = 60_000 if IS_QUICK else 1_000_000
SAMPLE_SECONDS = 0.005
GIVE_UP_SECONDS = 60 if IS_QUICK else 600


def follow(database_url, count, pipe):
    """Follow until the gate is current at the sequence that the pipe names. Answers with the seconds it was not."""
    told = set()
    with Gate.connect(database_url, "xdus", "xontro", on_change=lambda status: told.add(status.isin)) as gate:
        pipe.send("connected")
        head = None
        stale_seconds = 0.0
        while head is None or gate.sequence < head or not gate.is_current:
            start = time.monotonic()
            was_current = gate.is_current
            if pipe.poll(SAMPLE_SECONDS):
                head = pipe.recv()
            if not (was_current and gate.is_current):
                stale_seconds += time.monotonic() - start
        assert gate.status(isin_of(count - 1)).status == "active"
        pipe.send(stale_seconds)
        while len(told) < count:
            time.sleep(SAMPLE_SECONDS)
        pipe.send("told")


class Engine:
    """A trading engine: a gate in a process of its own."""

    def __init__(self, made, count):
        self.made = made
        spawn = multiprocessing.get_context("spawn")
        self.pipe, far_end = spawn.Pipe()
        self.process = spawn.Process(target=follow, args=[made.database_url, count, far_end], daemon=True)
        self.process.start()
        far_end.close()
        self.answer()

    def answer(self):
        assert self.pipe.poll(GIVE_UP_SECONDS), f"The gate has not caught up in {GIVE_UP_SECONDS} s."
        return self.pipe.recv()

    def catch_up(self, label):
        """Report how long it takes from now. Returns the seconds for which the gate was not current."""
        start = time.monotonic()
        self.pipe.send(self.made.sql("SELECT max(sequence) FROM journal_record")[0][0])
        stale_seconds = self.answer()
        report(f"{label}: current after", time.monotonic() - start, "s")
        self.answer()
        report(f"{label}: all callbacks made after", time.monotonic() - start, "s")
        return stale_seconds

    def close(self):
        self.process.kill()
        self.process.join()


def import_list(made, count):
    table = instrument_list(made.folder / "list.csv", count)
    took, _memory = import_listings(made, table)
    report(f"Importing {count:,} instruments", took, "s")
    return took


def stays_current(made):
    with contextlib.closing(Engine(made, LONG_LIST)) as engine:
        import_list(made, LONG_LIST)
        stale_seconds = engine.catch_up("  A gate that followed")
        report("  It was not current for", stale_seconds, "s", at_most=0)


def catches_up(made):
    with (
        contextlib.closing(Engine(made, LONGEST_LIST)) as following,
        contextlib.closing(Engine(made, LONGEST_LIST)) as stopped,
    ):
        os.kill(stopped.process.pid, signal.SIGSTOP)
        took = import_list(made, LONGEST_LIST)
        report("  It was not current for", following.catch_up("  A gate that followed"), "s")
        following.close()
        start = time.monotonic()
        os.kill(stopped.process.pid, signal.SIGCONT)
        stopped.catch_up("  A gate that was stopped meanwhile")
        report("  That against the import", (time.monotonic() - start) / took, "times")


PARTS = {"current": stays_current, "catch-up": catches_up}


def benchmark(postgresql):
    with installation(postgresql=postgresql) as empty:
        for name in chosen(PARTS):
            with copy_of(empty) as made:
                PARTS[name](made)


if __name__ == "__main__":
    on_each_database(benchmark, PARTS)
