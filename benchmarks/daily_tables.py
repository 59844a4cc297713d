"""The daily tables through `kursblatt import --release`, beside the code of an earlier commit.

Arguments: a database, `quick`. It needs the project's git history.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import (
    IS_QUICK,
    installation,
    isin_of,
    on_each_database,
    report,
    seconds,
    suspension_table,
)
from tests.support.installation import ROOT

#: The last commit that released a table row by row.
BASELINE = "981b44d"
ROWS = 50 if IS_QUICK else 1000


def evening_table(made, isins):
    rows = "".join(f"11.05.2018;{isin};Muster AG\n" for isin in isins)
    return made.write("evening.csv", f"Datum;ISIN;Name\n{rows}")


TABLES = {"suspensions": suspension_table, "evening suspensions": evening_table}


def unpack_baseline(folder):
    archive = subprocess.run(["git", "archive", BASELINE], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def check_source(made, source):
    """An installed Kursblatt must not stand in for the one that is to be measured."""
    command = [sys.executable, "-c", "import kursblatt; print(kursblatt.__file__)"]
    found = subprocess.run(command, env=made.env, cwd=made.folder, capture_output=True, text=True, check=True)
    assert Path(found.stdout.strip()).is_relative_to(source), found.stdout


def time_import(made, write_table, isins):
    table = write_table(made, isins)
    before = made.count("journal_record")
    took = seconds(lambda: made.run("import", table, "--date", "2018-05-11", "--release"))
    assert made.count("journal_record") == before + len(isins)
    return took


def benchmark(postgresql):
    isins = [isin_of(number) for number in range(ROWS * len(TABLES))]
    stock = "ISIN;Name\n" + "".join(f"{isin};Muster AG\n" for isin in isins)
    with tempfile.TemporaryDirectory() as folder:
        unpack_baseline(folder)
        with (
            installation(postgresql=postgresql, source=folder) as earlier,
            installation(postgresql=postgresql) as present,
        ):
            check_source(earlier, folder)
            check_source(present, ROOT)
            for made in (earlier, present):
                table = made.write("stock.csv", stock)
                for venue in ("xontro", "quotrix"):
                    made.run("import", table, "--venue", venue, "--date", "2018-01-02", "--release")
            for index, (name, write_table) in enumerate(TABLES.items()):
                rows = isins[index * ROWS :][:ROWS]
                before = time_import(earlier, write_table, rows)
                now = time_import(present, write_table, rows)
                report(f"{ROWS:,} {name} at {BASELINE}, start-up included", before, "s")
                report(f"{ROWS:,} {name} now", now, "s")
                report(f"The speed for {name} against {BASELINE}", before / now, "times", at_least=5)


if __name__ == "__main__":
    on_each_database(benchmark)
