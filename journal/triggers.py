"""Database triggers that freeze what is released, on SQLite and PostgreSQL.

They are derived from the models and set after every `migrate`, not written into migrations: SQLite drops
a table's triggers whenever a migration rebuilds it, and a new kind is covered without a line of SQL.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from journal.models import Announcement, AppendOnly, Line, Record

MESSAGE = "released records are frozen"
PREFIX = "frozen_"


@dataclass(frozen=True)
class Guard:
    """One table whose rows are frozen."""

    table: str
    primary_key: str
    #: The column that names the announcement whose release freezes the row. None: every row is frozen.
    owner: str | None

    def frozen(self, row: str) -> str:
        """The SQL condition under which the trigger's row, `OLD` or `NEW`, is frozen."""
        if self.owner is None:
            return "TRUE"
        return f"EXISTS (SELECT 1 FROM {Record._meta.db_table} WHERE announcement_id = {row}.{self.owner})"

    def conditions(self, vendor: str) -> dict[str, str]:
        """For each operation, when it is refused."""
        refused = {"update": f"{self.frozen('OLD')} OR {self.frozen('NEW')}", "delete": self.frozen("OLD")}
        if self.owner:
            refused["insert"] = self.frozen("NEW")
        if vendor == "postgresql":
            refused["truncate"] = f"EXISTS (SELECT 1 FROM {Record._meta.db_table})"
        elif not self.owner:
            # INSERT OR REPLACE deletes a row without running the delete trigger.
            key = self.primary_key
            refused["insert"] = f"EXISTS (SELECT 1 FROM {self.table} WHERE {key} = NEW.{key})"
        return refused


def _guards(connection: BaseDatabaseWrapper) -> Iterator[Guard]:
    tables = connection.introspection.table_names()
    if Record._meta.db_table not in tables:
        return
    for model in apps.get_models():
        table = model._meta.db_table
        key = str(model._meta.pk.column)
        if table not in tables or model._meta.proxy:
            continue
        if issubclass(model, AppendOnly):
            yield Guard(table, key, None)
        elif issubclass(model, Announcement):
            yield Guard(table, key, key)
        elif issubclass(model, Line):
            yield Guard(table, key, "announcement_id")


def _wanted_triggers(connection: BaseDatabaseWrapper) -> Iterator[tuple[str, list[str]]]:
    """Each trigger's name with the statements that make it."""
    for guard in _guards(connection):
        for operation, condition in guard.conditions(connection.vendor).items():
            name = f"{PREFIX}{guard.table}_{operation}"
            head = f"CREATE TRIGGER {name} BEFORE {operation} ON {guard.table}"
            if connection.vendor == "sqlite":
                yield name, [f"{head} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"]
                continue
            function = (
                f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                f"IF {condition} THEN RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; "
                f"END IF; RETURN {'OLD' if operation == 'delete' else 'NEW'}; END $$"
            )
            each = "STATEMENT" if operation == "truncate" else "ROW"
            yield name, [function, f"{head} FOR EACH {each} EXECUTE FUNCTION {name}()"]


def _present_triggers(connection: BaseDatabaseWrapper) -> dict[str, bool]:
    """Our triggers by name, and whether each is switched on."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, TRUE FROM sqlite_master WHERE type = 'trigger'")
        else:
            cursor.execute(
                "SELECT tgname, tgenabled <> 'D' FROM pg_trigger WHERE pg_table_is_visible(tgrelid)"
            )
        return {name: bool(enabled) for name, enabled in cursor.fetchall() if name.startswith(PREFIX)}


def _drop(connection: BaseDatabaseWrapper, name: str) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}")
        else:
            cursor.execute(f"DROP FUNCTION IF EXISTS {name}() CASCADE")


def missing(connection: BaseDatabaseWrapper) -> list[str]:
    """The names of the triggers that are absent or switched off."""
    present = _present_triggers(connection)
    return [name for name, _statements in _wanted_triggers(connection) if not present.get(name)]


def install(connection: BaseDatabaseWrapper) -> None:
    absent = set(missing(connection))
    with transaction.atomic(connection.alias), connection.cursor() as cursor:
        for name, statements in _wanted_triggers(connection):
            if name in absent:
                _drop(connection, name)
                for statement in statements:
                    cursor.execute(statement)


def remove(connection: BaseDatabaseWrapper) -> None:
    for name in _present_triggers(connection):
        _drop(connection, name)


def before_migrate(using: str, plan: Any = None, **_kwargs: Any) -> None:
    # SQLite cannot rebuild a table that a trigger on another table names.
    if plan and connections[using].vendor == "sqlite":
        remove(connections[using])


def after_migrate(using: str, **_kwargs: Any) -> None:
    install(connections[using])
