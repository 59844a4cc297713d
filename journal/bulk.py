"""Store many rows at the database's own speed. Building a model instance for each would take far longer."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

from journal.chunks import chunked

#: From this many rows on, PostgreSQL's COPY is quicker than an INSERT.
COPY_FROM = 10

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


def _insert_sql(table: str, columns: Sequence[str], count: int) -> str:
    quote = connection.ops.quote_name
    row = f"({', '.join(['%s'] * len(columns))})"
    return f"INSERT INTO {quote(table)} ({', '.join(map(quote, columns))}) VALUES {', '.join([row] * count)}"


def insert_stored(table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """The same for values that are in the form the database takes."""
    if not rows:
        return
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "sqlite":
            cursor.executemany(_insert_sql(table, columns, 1), rows)
        elif len(rows) < COPY_FROM:
            cursor.execute(_insert_sql(table, columns, len(rows)), [value for row in rows for value in row])
        else:
            quote = connection.ops.quote_name
            with cursor.cursor.copy(
                f"COPY {quote(table)} ({', '.join(map(quote, columns))}) FROM STDIN"
            ) as copy:
                for row in rows:
                    copy.write_row(row)


def _stored_values(fields: Sequence[Any], instances: Iterable[models.Model]) -> list[list[Any]]:
    database = connections[DEFAULT_DB_ALIAS]
    return [
        [field.get_db_prep_save(getattr(instance, field.attname), database) for field in fields]
        for instance in instances
    ]


def insert_instances(model: type[models.Model], instances: Sequence[models.Model]) -> None:
    """Insert into the model's own table, and set each automatic primary key.

    Unlike `bulk_create` it takes the tables of an inheriting model one at a time.
    """
    options: Any = model._meta
    fields = [field for field in options.local_concrete_fields if not isinstance(field, models.AutoField)]
    columns = [field.column for field in fields]
    if not isinstance(options.pk, models.AutoField):
        insert_stored(options.db_table, columns, _stored_values(fields, instances))
        return
    with connection.cursor() as cursor:
        for batch in chunked(instances):
            values = [value for row in _stored_values(fields, batch) for value in row]
            cursor.execute(f"{_insert_sql(options.db_table, columns, len(batch))} RETURNING id", values)
            for instance, (key,) in zip(batch, sorted(cursor.fetchall()), strict=True):
                setattr(instance, options.pk.attname, key)
                instance._state.adding = False
                instance._state.db = DEFAULT_DB_ALIAS


def update_instances(fields: Sequence[Any], instances: Sequence[models.Model]) -> None:
    """Write these fields, which are all of one table."""
    options = fields[0].model._meta
    quote = connection.ops.quote_name
    assignments = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    statement = f"UPDATE {quote(options.db_table)} SET {assignments} WHERE {options.pk.column} = %s"
    execute_for_each(statement, _stored_values([*fields, options.pk], instances))


def execute_for_each(statement: str, rows: Sequence[Sequence[Any]]) -> None:
    with connection.cursor() as cursor:
        if len(rows) == 1:
            # `executemany` opens a pipeline, which costs more than one statement does.
            cursor.execute(statement, rows[0])
        elif rows:
            cursor.executemany(statement, rows)


def refresh_statistics(tables: Iterable[str]) -> None:
    """Autovacuum comes by once a minute. Until then PostgreSQL plans its queries for the tables as they were."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(map(connection.ops.quote_name, tables))}")
