"""Fill an empty database from a backup of this release or an earlier one."""

import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from journal import triggers
from journal.bulk import insert_stored
from journal.errors import Refusal
from journal.models import Exchange
from kursblatt import views_sql
from kursblatt.operation import archive

#: Rows are stored whenever this many bytes of them have been read.
BATCH_BYTES = 4_000_000


def _read_manifest(file: zipfile.ZipFile) -> dict[str, Any]:
    manifest = json.loads(file.read(archive.MANIFEST))
    manifest["migrations"] = [tuple(migration) for migration in manifest["migrations"]]
    unknown_migrations = set(manifest["migrations"]) - MigrationLoader(None).graph.nodes.keys()
    if manifest["format"] > archive.FORMAT or unknown_migrations:
        raise Refusal("This backup was made by a later release. Restore it with that one.")
    if damaged := file.testzip():
        raise Refusal(f"The backup is damaged in {damaged}.")
    return manifest


def _drop_tables(tables_of_backup: Iterable[str]) -> None:
    """Drop our tables, whose schema may be newer than the backup's. Refuses if they hold an exchange."""
    present = set(connection.introspection.table_names())
    if Exchange._meta.db_table in present and Exchange.objects.exists():
        codes = ", ".join(Exchange.objects.values_list("code", flat=True))
        raise Refusal(f"The database already holds an exchange ({codes}). Restore into an empty one.")
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    ours |= {"django_migrations", *tables_of_backup}
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        triggers.remove(connection)
        views_sql.remove(connection)
        for table in sorted(ours & present):
            cursor.execute(f"DROP TABLE {table}{cascade}")


def _batches(file: zipfile.ZipFile, table: str) -> Iterator[list[bytes]]:
    with file.open(archive.member(table)) as lines:
        while batch := lines.readlines(BATCH_BYTES):
            yield batch


def _fill_table(file: zipfile.ZipFile, model: Any, stated: dict[str, Any]) -> None:
    """`stated` is the manifest's entry for the table: its columns and its number of rows."""
    table = model._meta.db_table
    by_column = {field.column: field for field in model._meta.local_concrete_fields}
    fields = [by_column[column] for column in stated["columns"]]
    database = connections[DEFAULT_DB_ALIAS]
    for batch in _batches(file, table):
        rows = [
            [
                field.get_db_prep_save(field.to_python(value), database)
                for field, value in zip(fields, json.loads(line), strict=True)
            ]
            for line in batch
        ]
        insert_stored(table, stated["columns"], rows)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT count(*) FROM {table}")
        (count,) = cursor.fetchone()
        if count != stated["rows"]:
            raise Refusal(f"The backup is incomplete: {table} has {count} of {stated['rows']} rows.")


def restore(path: Path) -> dict[str, Any]:
    """Returns the manifest. The rows arrive in one transaction, so a restore that fails can be run again."""
    try:
        with zipfile.ZipFile(path) as file:
            manifest = _read_manifest(file)
            _drop_tables(manifest["tables"])
            executor = MigrationExecutor(connection)
            executor.migrate(
                [node for node in manifest["migrations"] if _is_last_of_app(node, manifest, executor.loader)]
            )
            models = list(archive.models_at(executor.loader, manifest["migrations"]))
            # With the checks on, SQLite would search each table again for rows that await their parent.
            with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
                for model in models:
                    _fill_table(file, model, manifest["tables"][model._meta.db_table])
                connection.check_constraints()
                for statement in connection.ops.sequence_reset_sql(no_style(), models):
                    cursor.execute(statement)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        TypeError,
        ValueError,
        ValidationError,
    ) as error:
        raise Refusal(f"{path} is not a backup, or it is damaged: {error}") from error
    call_command("migrate", verbosity=0)
    return manifest


def _is_last_of_app(node: archive.Migration, manifest: dict[str, Any], loader: MigrationLoader) -> bool:
    """Whether no later migration of its app is in the backup."""
    return not any(
        child.key[0] == node[0] and child.key in manifest["migrations"]
        for child in loader.graph.node_map[node].children
    )
