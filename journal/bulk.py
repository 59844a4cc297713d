"""Store many rows at the database's own speed. Building a model instance for each would take far longer."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from django.db import connection, models

MANY_ROWS = 200
#: The numbers of rows, added to a table in one transaction, at which PostgreSQL looks at it again.
ANALYZE_AT = (2000, 20_000, 200_000)

_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


@lru_cache(maxsize=256)
def _sqlite_moment(moment: datetime) -> str:
    return str(moment.astimezone(UTC).replace(tzinfo=None))


def _adapter(field: models.Field) -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return _to_json
    if connection.vendor == "sqlite" and isinstance(field, models.DateField):
        return _sqlite_moment if isinstance(field, models.DateTimeField) else str
    return None


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Each row holds the values of the fields `names`; a relation is given as its primary key."""
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    adapters = [(position, adapt) for position, field in enumerate(fields) if (adapt := _adapter(field))]

    def adapted(row: Sequence[Any]) -> list[Any]:
        values = list(row)
        for position, adapt in adapters:
            if values[position] is not None:
                values[position] = adapt(values[position])
        return values

    insert_stored(model._meta.db_table, [field.column for field in fields], [adapted(row) for row in rows])


def insert_stored(table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """The same for values that are in the form the database takes."""
    if not rows:
        return
    quote = connection.ops.quote_name
    target = f"{quote(table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "sqlite":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)
            return
        with cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        if len(rows) >= MANY_ROWS:
            _refresh_statistics(cursor, table, len(rows))


def _refresh_statistics(cursor: Any, table: str, added: int) -> None:
    """Autovacuum cannot see the rows of an open transaction. Without statistics the planner takes a table
    for empty and reads all of it for each batch, so that a long import takes quadratic time.
    """
    cursor.execute("SELECT pg_stat_get_xact_tuples_inserted(%s::regclass)", [table])
    (total,) = cursor.fetchone()
    if any(total - added < step <= total for step in ANALYZE_AT):
        cursor.execute(f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(table)}")
