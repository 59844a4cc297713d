"""A read-only connection to Kursblatt's database, PostgreSQL or SQLite."""

import contextlib
import json
import os
import socket
import sqlite3
import time
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import psycopg

from journal.channel import CHANNEL, POLL_SECONDS

CONNECT_SECONDS = 5

#: During an import, PostgreSQL's statistics are missing or describe a far smaller table, and it would read
#: whole tables for a few rows. These settings leave it one plan: follow the index that gives the order
#: asked for, and join row by row, in the order that the view is written in.
PLANNER_SETTINGS = {
    "jit": "off",
    "enable_seqscan": "off",
    "enable_bitmapscan": "off",
    "enable_sort": "off",
    "enable_hashjoin": "off",
    "enable_mergejoin": "off",
    "enable_material": "off",
    "join_collapse_limit": "1",
    "max_parallel_workers_per_gather": "0",
}


class GateError(Exception):
    """The gate cannot read the database. The message names the cause."""


class Source:
    """What the gate needs of a connection. Each database has a subclass."""

    BEGIN = "BEGIN"

    connection: Any
    #: When the running query began, on the monotonic clock.
    busy_since: float | None = None

    def rows(self, query: str, *values: Any) -> list[Any]:
        """`query` has a `?` for each value."""
        self.busy_since = time.monotonic()
        try:
            return self._execute(query, values)
        except (psycopg.Error, sqlite3.Error) as error:
            raise GateError(f"The database could not be read: {error}") from error
        finally:
            self.busy_since = None

    def rows_among(self, query: str, column: str, keys: Sequence[str], *values: Any) -> list[Any]:
        """The rows whose `column` is one of `keys`. `query` has `{}` for that condition, before any `?`."""
        return self.rows(query.format(f"{column} IN {marks(keys)}"), *keys, *values)

    def _execute(self, query: str, values: Sequence[Any]) -> list[Any]:
        raise NotImplementedError

    @contextlib.contextmanager
    def one_moment(self) -> Iterator[None]:
        """All queries within see the same releases. After an error the connection is of no more use."""
        self.rows(self.BEGIN)
        yield
        self.rows("COMMIT")

    def wait(self, seconds: float) -> None:
        """Return when something may have been released, or after `seconds`."""
        raise NotImplementedError

    def interrupt(self) -> None:
        """From another thread: make the running query or wait fail."""
        raise NotImplementedError

    def close(self) -> None:
        self.connection.close()


class PostgreSQL(Source):
    BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"

    def __init__(self, url: str) -> None:
        try:
            self.connection = psycopg.connect(
                url,
                autocommit=True,
                connect_timeout=CONNECT_SECONDS,
                fallback_application_name="kursblatt-gate",
            )
        except psycopg.Error as error:
            raise GateError(f"Cannot connect to the database: {error}") from error
        self.rows("; ".join(f"SET {name} = {value}" for name, value in PLANNER_SETTINGS.items()))
        self.rows(f"SET TIME ZONE 'UTC'; LISTEN {CHANNEL}")
        # A standby may lag, and the gate could not tell.
        if self.rows("SELECT pg_is_in_recovery()")[0][0]:
            self.close()
            raise GateError("This server is a standby. Connect the gate to the primary.")

    def rows_among(self, query: str, column: str, keys: Sequence[str], *values: Any) -> list[Any]:
        # One look-up for each key: a long `IN` is answered by reading the whole venue.
        # With `=` in place of the range, the query's order would no longer choose the index.
        for_one = query.format(f"{column} BETWEEN wanted AND wanted")
        for_each = f"SELECT found.* FROM unnest(?::text[]) AS wanted, LATERAL ({for_one}) AS found"
        return self.rows(for_each, list(keys), *values)

    def _execute(self, query: str, values: Sequence[Any]) -> list[Any]:
        cursor = self.connection.execute(query.replace("?", "%s"), values or None, prepare=False)
        return cursor.fetchall() if cursor.description else []

    def wait(self, seconds: float) -> None:
        try:
            list(self.connection.notifies(timeout=seconds, stop_after=1))
        except psycopg.Error as error:
            raise GateError(f"The connection to the database was lost: {error}") from error

    def interrupt(self) -> None:
        with (
            contextlib.suppress(OSError, psycopg.Error),
            socket.socket(fileno=os.dup(self.connection.fileno())) as duplicate,
        ):
            duplicate.shutdown(socket.SHUT_RDWR)


class SQLite(Source):
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        try:
            self.identity = self._identity()
            self.connection = sqlite3.connect(
                f"{self.path.as_uri()}?mode=ro", uri=True, isolation_level=None, check_same_thread=False
            )
        except (OSError, sqlite3.Error) as error:
            raise GateError(f"Cannot open the database {self.path}: {error}") from error

    def _identity(self) -> tuple[int, int]:
        found = self.path.stat()
        return found.st_dev, found.st_ino

    def _execute(self, query: str, values: Sequence[Any]) -> list[Any]:
        return self.connection.execute(query, values).fetchall()

    def wait(self, seconds: float) -> None:
        time.sleep(min(seconds, POLL_SECONDS))
        # An open file stays readable after it was moved or deleted, and would look current for ever.
        with contextlib.suppress(OSError):
            if self._identity() == self.identity:
                return
        raise GateError(f"The database {self.path} was moved or replaced.")

    def interrupt(self) -> None:
        with contextlib.suppress(sqlite3.Error):
            self.connection.interrupt()


def marks(values: Sequence[Any]) -> str:
    """`(?, ?, …)`, with one placeholder for each value."""
    return f"({', '.join('?' * len(values))})"


def open_source(url: str) -> Source:
    if url.startswith(("postgres://", "postgresql://")):
        return PostgreSQL(url)
    if url.startswith("sqlite:///"):
        return SQLite(Path(unquote(url.removeprefix("sqlite:///"))))
    raise GateError("The database URL must begin with postgresql:// or sqlite:///.")


@lru_cache(maxsize=4096)
def as_moment(value: datetime | str | None) -> Any:
    """SQLite gives text. The cache lets the many equal moments share one object."""
    return datetime.fromisoformat(value).replace(tzinfo=UTC) if isinstance(value, str) else value


def as_day(value: date | str | None) -> date | None:
    return date.fromisoformat(value) if isinstance(value, str) else value


def as_data(value: Any) -> dict[str, Any]:
    return json.loads(value) if isinstance(value, str) else value
