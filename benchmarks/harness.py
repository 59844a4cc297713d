"""What the benchmarks share: a throwaway installation, timing, and the report."""

import contextlib
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from stdnum import isin

from tests.settings import POSTGRESQL
from tests.support.installation import Installation

_missed = []


def report(label, value, unit="", at_least=None, at_most=None):
    verdict = ""
    if at_least is not None or at_most is not None:
        holds = value >= at_least if at_most is None else value <= at_most
        target = f"at least {at_least}" if at_most is None else f"at most {at_most}"
        verdict = f"  ({target}: {'holds' if holds else 'MISSED'})"
        _missed.extend([] if holds else [label])
    figure = f"{value:,.0f}" if value >= 100 or isinstance(value, int) else f"{value:.3g}"
    print(f"{label:<68}{figure:>10} {unit}{verdict}", flush=True)


def finish():
    sys.exit(1 if _missed else 0)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


@contextlib.contextmanager
def installation(preset="xdus", postgresql=True):
    if postgresql and not POSTGRESQL:
        sys.exit("Set KURSBLATT_TEST_POSTGRESQL to a PostgreSQL URL whose role may create databases.")
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.closing(Installation(Path(folder), postgresql)) as made,
    ):
        made.run("init", preset)
        made.sql("UPDATE journal_exchange SET go_live_on = '2199-01-01'")
        yield made


def use(made):
    """Make this process one of the installation's, with Django set up."""
    import django

    os.environ.update(made.env, DJANGO_SETTINGS_MODULE="kursblatt.settings")
    # The test settings have loaded the real ones already, with another database.
    sys.modules.pop("kursblatt.settings", None)
    django.setup()


def isin_of(number):
    stem = f"DE000{number:06X}"
    return stem + isin.calc_check_digit(stem)


def instrument_list(path, count):
    with path.open("w") as file:
        file.write("ISIN;Name;Art;Heimatmarkt;Notierung\n")
        file.writelines(f"{isin_of(n)};Muster {n} Holding AG;Aktie;DE;Stück\n" for n in range(count))
    return path


def web_memory(server, measure="VmRSS"):
    """In MB, of the largest process of a running `serve`."""
    found = subprocess.run(
        ["pgrep", "--session", str(server.pid)], capture_output=True, text=True, check=True
    )
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in found.stdout.split())
    return max(int(re.search(rf"{measure}:\s*(\d+)", status)[1]) for status in statuses) / 1024


def measured(made, *command):
    """Run a command to its end: its seconds and its peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), env=made.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024
