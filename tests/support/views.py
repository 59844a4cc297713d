"""The SQL views at a chosen moment."""

from datetime import UTC, datetime, timedelta

from kursblatt.views_sql import TRADING_STATUS
from tests.settings import POSTGRESQL
from tests.support.world import sql


def moment(value):
    value = datetime.fromisoformat(value) if isinstance(value, str) else value
    return value.replace(tzinfo=UTC)


def status_view_at(at, exchange="xdus"):
    """The view's own query with the database's clock replaced: status, market_open and tradable by venue and ISIN."""
    literal = "TIMESTAMPTZ '{:%Y-%m-%d %H:%M:%S.%f}+00'" if POSTGRESQL else "'{:%Y-%m-%d %H:%M:%S.%f}'"
    query = TRADING_STATUS.format(now=literal.format(at), soon=literal.format(at + timedelta(days=2)))
    return {
        (row[1], row[2]): (row[3], bool(row[4]), bool(row[5])) for row in sql(query) if row[0] == exchange
    }
