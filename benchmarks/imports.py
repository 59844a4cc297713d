"""A list of instruments through `kursblatt import --release`, beside django-import-export with its defaults."""

import csv
import sys
from itertools import islice

from benchmarks.harness import finish, installation, instrument_list, measured, report, seconds, use

ROWS, SLICE = 100_000, 3000


def library_rate(made, path):
    """Rows a second into the same table. It is spared start-up, parsing, validation and the journal."""
    use(made)
    import tablib
    from import_export.resources import modelresource_factory

    from instruments.models import Instrument

    rows = [
        ("", 1, isin, name, isin[5:11], "share", "DE", "piece")
        for isin, name, *_ in islice(csv.reader(path.open(), delimiter=";"), 1, SLICE + 1)
    ]
    data = tablib.Dataset(
        *rows, headers=["id", "exchange", "isin", "name", "wkn", "asset_class", "home_market", "quotation"]
    )
    took = seconds(lambda: modelresource_factory(Instrument)().import_data(data, raise_errors=True))
    assert Instrument.objects.count() == SLICE
    return SLICE / took


is_postgresql, took = "sqlite" not in sys.argv, {}
for count in (ROWS // 10, ROWS, ROWS * 10):
    with installation(postgresql=is_postgresql) as made:
        took[count], memory = measured(
            made, *made.program, "import", instrument_list(made.folder / "list.csv", count), "--release"
        )
        assert made.count("instruments_instrument") == count
        report(f"{count:,} instruments, start-up included", took[count], "s")
        report(f"{count:,} instruments: peak memory", memory, "MB", at_most=500 if count == ROWS else None)
with installation(postgresql=is_postgresql) as made:
    theirs = library_rate(made, instrument_list(made.folder / "list.csv", SLICE))
report("django-import-export", theirs, "rows/s")
report("Kursblatt", ROWS / took[ROWS], "rows/s")
report("Kursblatt against django-import-export", ROWS / took[ROWS] / theirs, "times", at_least=10)
for count in (ROWS, ROWS * 10):
    report(f"{count:,} rows against a tenth of them", took[count] / took[count // 10], "times", at_most=12)
finish()
