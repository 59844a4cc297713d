"""Queries that are written out, for the paths that every release or answer takes.

There the ORM needs longer to build a query than the database needs to answer it.
"""

from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Any

from django.db import connection


def fetch(query: str, parameters: Sequence[Any]) -> list[Sequence[Any]]:
    """All rows. Moments are in UTC, which SQLite stores without saying so."""
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        rows = cursor.fetchall()
    if connection.vendor != "sqlite":
        return rows
    return [[cell.replace(tzinfo=UTC) if type(cell) is datetime else cell for cell in row] for row in rows]


def marks(values: Collection[Any]) -> str:
    """One placeholder for each value, for `IN (…)`."""
    return ", ".join(["%s"] * len(values))
