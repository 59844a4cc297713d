"""Whether the database exists and is ready for this release."""

from pathlib import Path

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from instruments.models import PendingUpgrade
from journal.errors import Refusal
from kursblatt.common import environment


def _sqlite_file() -> Path | None:
    name = connection.settings_dict["NAME"]
    return Path(name) if connection.vendor == "sqlite" and name != ":memory:" else None


def prepare_database() -> None:
    """Create SQLite's file for its owner alone. SQLite itself would make it readable by everyone."""
    path = _sqlite_file()
    if path and not path.exists():
        environment.make_home()
        path.touch(0o600)


def check_database_exists() -> None:
    path = _sqlite_file()
    if path and not path.exists():
        raise Refusal(f"There is no database at {path}. Run `kursblatt init` first, or set KURSBLATT_HOME.")


def has_all_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def check_database() -> None:
    """Raise `Refusal`, naming the command to run, unless the database is ready for this release."""
    check_database_exists()
    if not has_all_migrations() or PendingUpgrade.objects.exists():
        command = "migrate" if MigrationRecorder(connection).applied_migrations() else "init"
        raise Refusal(f"The database is not ready for this release. Run `kursblatt {command}` first.")
