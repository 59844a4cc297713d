"""What the benchmarks share: a throwaway installation, timing, and the report."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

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
    for name in [name for name in sys.modules if name == "kursblatt.settings"]:
        del sys.modules[name]
    django.setup()


def measured(made, *command):
    """Run a command to its end: its seconds and its peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), env=made.env, stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024
