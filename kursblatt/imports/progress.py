"""How far an upload's work has come. The work is one transaction, so this must travel outside it."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from django.db import connection, connections

from kursblatt import environment
from kursblatt.imports.import_table import Progress
from kursblatt.imports.models import Upload


def _file(upload: Upload) -> Path:
    return environment.make_home() / f"upload-{upload.pk}.progress"


@contextlib.contextmanager
def reporting(upload: Upload) -> Iterator[Progress]:
    """SQLite has one writer at a time, and one host, so a file serves. PostgreSQL gets a second connection."""
    other, told = connections.create_connection("default"), [0]

    def report(done: int, total: int) -> None:
        if (percent := done * 100 // total) == told[0]:
            return
        told[0] = percent
        if connection.vendor == "sqlite":
            _file(upload).write_text(str(percent))
        else:
            with other.cursor() as cursor:
                cursor.execute(
                    f"UPDATE {Upload._meta.db_table} SET percent = %s WHERE id = %s", [percent, upload.pk]
                )

    try:
        yield report
    finally:
        other.close()
        if connection.vendor == "sqlite":
            _file(upload).unlink(missing_ok=True)


def percent_done(upload: Upload) -> int:
    if connection.vendor == "sqlite":
        with contextlib.suppress(OSError, ValueError):
            return int(_file(upload).read_text())
    return upload.percent
