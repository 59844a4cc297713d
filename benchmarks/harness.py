"""What the benchmarks share: a throwaway installation, timing, and the report."""

import contextlib
import datetime
import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from stdnum import isin

from tests.settings import POSTGRESQL
from tests.support.installation import ROOT, Installation

DATABASES = {"postgresql": "PostgreSQL", "sqlite": "SQLite"}
#: A small run, which shows that a benchmark works. Its figures do not count.
IS_QUICK = "quick" in sys.argv[1:]

_missed = []
_failed = []


def chosen(parts):
    """The parts that the command line names, or all."""
    return [part for part in parts if part in sys.argv[1:]] or list(parts)


def on_each_database(benchmark, parts=()):
    """Call `benchmark(postgresql)` for each chosen database, in a process of its own, and exit."""
    known = [*parts, *DATABASES, "quick"]
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"Unknown: {', '.join(unknown)}. There are: {', '.join(known)}.")
    databases = chosen(DATABASES)
    if len(databases) == 1:
        print(f"-- {DATABASES[databases[0]]}", flush=True)
        benchmark(databases == ["postgresql"])
        finish()
    command = [sys.executable, "-m", sys.modules["__main__"].__spec__.name]
    command += [word for word in sys.argv[1:] if word not in DATABASES]
    statuses = [subprocess.run([*command, database], check=False).returncode for database in databases]
    sys.exit(1 if any(statuses) else 0)


def report(label, value, unit="", at_least=None, at_most=None):
    """Print one figure, and whether it meets its target."""
    verdict = ""
    if at_least is not None or at_most is not None:
        holds = value >= at_least if at_most is None else value <= at_most
        target = f"at least {at_least}" if at_most is None else f"at most {at_most}"
        verdict = f"  ({target}: {'holds' if holds else 'MISSED'})"
        if not holds:
            _missed.append(label)
    figure = f"{value:,.0f}" if value >= 100 or isinstance(value, int) else f"{value:.3g}"
    print(f"{label:<68}{figure:>10} {unit}{verdict}", flush=True)


def check(label, failures):
    """Report a count that must be zero at any size."""
    report(label, failures, at_most=0)
    if failures:
        _failed.append(label)


def finish():
    """Exit, with status 1 if a check has failed, or if a run at full size has missed a target."""
    sys.exit(1 if _failed or (_missed and not IS_QUICK) else 0)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


@contextlib.contextmanager
def installation(preset="xdus", postgresql=True, source=ROOT):
    """A new installation, removed afterwards. `source` is the folder with the code that it runs."""
    if postgresql and not POSTGRESQL:
        sys.exit("Set KURSBLATT_TEST_POSTGRESQL to a PostgreSQL URL whose role may create databases.")
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.closing(Installation(Path(folder), postgresql)) as made,
    ):
        made.env["PYTHONPATH"] = str(source)
        made.run("init", preset)
        made.sql("UPDATE journal_exchange SET go_live_on = '2199-01-01'")
        yield made


@contextlib.contextmanager
def copy_of(original):
    """A copy of an installation that nothing is connected to. It is far quicker than a new one."""
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.closing(Installation(Path(folder), bool(original.database), original)) as made,
    ):
        yield made


def use(made):
    """Make this process one of the installation's, with Django set up."""
    _set_up_django(made.env)


@contextlib.contextmanager
def django_process(made):
    """Another process of the installation's. Gives `call(function, *arguments)`, which runs it there."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pool.submit(_set_up_django, made.env).result()
        yield lambda function, *arguments: pool.submit(function, *arguments).result()


def _set_up_django(environment):
    import django

    # The test settings name PostgreSQL, which an installation on SQLite must not inherit.
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="kursblatt.settings")
    # The test settings have loaded the real ones already, with another database.
    sys.modules.pop("kursblatt.settings", None)
    django.setup()


def isin_of(number):
    stem = f"DE000{number:06X}"
    return stem + isin.calc_check_digit(stem)


def instrument_list(path, count, first=0):
    with path.open("w") as file:
        file.write("ISIN;Name;Art;Heimatmarkt;Notierung\n")
        numbers = range(first, first + count)
        file.writelines(f"{isin_of(n)};Muster {n} Holding AG;Aktie;DE;Stück\n" for n in numbers)
    return path


def import_listings(made, table):
    """List the instruments of a table on Xontro. Returns the seconds and the peak memory in MB."""
    options = ("--venue", "xontro", "--date", "2018-01-02", "--release")
    return measured(made, *made.program, "import", table, *options)


def suspension_table(made, isins):
    """Open-ended suspensions on Xontro, from 11 May 2018."""
    rows = "".join(f"Muster AG;{isin};11.05.2018 / 09:30 b.a.w.;X\n" for isin in isins)
    return made.write("suspensions.csv", f"Name;ISIN;Aussetzung / Uhrzeit;Xontro\n{rows}")


def release_hours(isin="", closes_at_hour=18):
    """In a process with Django: new hours on Xontro from tomorrow, or one instrument's. Gives the seconds."""
    from calendar_app.models import TradingHours
    from journal.actions.draft import save_draft
    from journal.actions.release import release
    from journal.actors import OPERATOR
    from journal.models import Exchange

    hours = TradingHours(
        exchange=Exchange.objects.get(),
        venues=["xontro"],
        isin=isin,
        opens=datetime.time(9),
        closes=datetime.time(closes_at_hour),
        valid_from=datetime.date.today() + datetime.timedelta(days=1),
    )
    draft = save_draft(hours, OPERATOR)
    return seconds(lambda: release([draft], OPERATOR))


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
