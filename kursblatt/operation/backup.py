"""Copy everything as of one moment, while releases go on."""

import contextlib
import json
import os
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.db import connection, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from journal.errors import Refusal
from kursblatt.operation import archive


@contextlib.contextmanager
def _snapshot() -> Iterator[None]:
    """A read transaction, in which all queries see the same state."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # `atomic` would take SQLite's write lock.
    connection.cursor().execute("BEGIN DEFERRED")
    try:
        yield
    finally:
        connection.rollback()


def _write_table(file: zipfile.ZipFile, model: Any) -> dict[str, Any]:
    fields = model._meta.local_concrete_fields
    count = 0
    has_files = any(isinstance(field, models.BinaryField) or field.name == "document" for field in fields)
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    encode = json.JSONEncoder(separators=(",", ":"), default=archive.portable).encode
    with file.open(archive.member(model._meta.db_table), "w", force_zip64=True) as lines:
        for row in rows.iterator(chunk_size=5 if has_files else 200):
            lines.write(encode(row).encode() + b"\n")
            count += 1
    return {"columns": [field.column for field in fields], "rows": count}


def _write_archive(file: zipfile.ZipFile) -> dict[str, Any]:
    loader = MigrationLoader(connection)
    applied = sorted(loader.applied_migrations)
    unknown = set(applied) - loader.graph.nodes.keys()
    if unknown or not applied:
        raise Refusal("The database is empty, or a later release has migrated it.")
    tables = {model._meta.db_table: _write_table(file, model) for model in archive.models_at(loader, applied)}
    manifest = {
        "format": archive.FORMAT,
        "made_at": timezone.now().isoformat(),
        "migrations": applied,
        "tables": tables,
    }
    file.writestr(archive.MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def _may_be_replaced(path: Path) -> bool:
    """Only an empty file or a ZIP."""
    return path.is_file() and (path.stat().st_size == 0 or zipfile.is_zipfile(path))


def backup(path: Path) -> dict[str, Any]:
    """Returns the manifest. The file appears whole or not at all, and only its owner can read it."""
    if path.exists() and not _may_be_replaced(path):
        raise Refusal(f"{path} exists and is not a backup. It is left as it is.")
    if not path.parent.is_dir():
        raise Refusal(f"There is no folder {path.parent}.")
    handle, temporary = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "wb") as raw:
            with zipfile.ZipFile(raw, "w", zipfile.ZIP_DEFLATED) as file, _snapshot():
                manifest = _write_archive(file)
            raw.flush()
            os.fsync(raw.fileno())
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
    return manifest
