"""A list of instruments through `kursblatt import --release`, beside django-import-export with its defaults.

Arguments: `library`, `million`, a database, `quick`.
"""

import csv
from itertools import islice

from benchmarks.harness import (
    IS_QUICK,
    chosen,
    copy_of,
    installation,
    instrument_list,
    measured,
    on_each_database,
    report,
    seconds,
    use,
)

ROWS = 1000 if IS_QUICK else 100_000
LIBRARY_ROWS = 100 if IS_QUICK else 3000
PARTS = ("library", "million")


def library_rate(made, path):
    """Rows a second into the same table. It is spared start-up, parsing, validation and the journal."""
    use(made)
    import tablib
    from import_export.resources import modelresource_factory

    from instruments.models import Instrument

    rows = [
        ("", 1, isin, name, isin[5:11], "share", "DE", "piece")
        for isin, name, *_ in islice(csv.reader(path.open(), delimiter=";"), 1, LIBRARY_ROWS + 1)
    ]
    data = tablib.Dataset(
        *rows, headers=["id", "exchange", "isin", "name", "wkn", "asset_class", "home_market", "quotation"]
    )
    took = seconds(lambda: modelresource_factory(Instrument)().import_data(data, raise_errors=True))
    assert Instrument.objects.count() == LIBRARY_ROWS
    return LIBRARY_ROWS / took


def import_seconds(empty, count):
    with copy_of(empty) as made:
        table = instrument_list(made.folder / "list.csv", count)
        took, memory = measured(made, *made.program, "import", table, "--release")
        assert made.count("instruments_instrument") == count
    report(f"{count:,} instruments, start-up included", took, "s")
    report(f"{count:,} instruments: peak memory", memory, "MB", at_most=500 if count == ROWS else None)
    return took


def benchmark(postgresql):
    parts = chosen(PARTS)
    with installation(postgresql=postgresql) as empty:
        small = import_seconds(empty, ROWS // 10)
        middle = import_seconds(empty, ROWS)
        report(f"{ROWS:,} rows against a tenth of them", middle / small, "times", at_most=12)
        if "million" in parts:
            large = import_seconds(empty, ROWS * 10)
            report(f"{ROWS * 10:,} rows against a tenth of them", large / middle, "times", at_most=12)
        if "library" in parts:
            theirs = library_rate(empty, instrument_list(empty.folder / "list.csv", LIBRARY_ROWS))
            ours = ROWS / middle
            report("django-import-export", theirs, "rows/s")
            report("Kursblatt", ours, "rows/s")
            report("Kursblatt against django-import-export", ours / theirs, "times", at_least=10)


if __name__ == "__main__":
    on_each_database(benchmark, PARTS)
