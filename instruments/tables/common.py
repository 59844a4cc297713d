"""What all tables about instruments share."""

from typing import Any

from instruments import timeline
from instruments.models import StatusPeriod
from journal.securities import read_isin
from journal.tables.declaration import Column, Row

ISIN = Column("isin", ("ISIN", "ISIN-Code"))
NAME = Column("name", ("Name", "Bezeichnung", "Wertpapier", "Instrument", "Security"))
REASON = Column("reason", ("Grund", "Reason"), required=False)


def instrument_fields(row: Row) -> dict[str, Any]:
    """Exchange, ISIN, name, venues and brokers of the row's announcement."""
    isin = row.read("isin", read_isin)
    venues = row.venues or _venues(row, isin)
    brokers = {venue: named for venue, named in row.brokers.items() if venue in venues}
    return {"exchange": row.exchange, "isin": isin, "name": row["name"], "venues": venues, "brokers": brokers}


def _venues(row: Row, isin: str) -> list[str]:
    """Where the instrument is or will be listed, else where it once was, else the first venue."""
    venues = row.exchange.venues_by_code
    periods = StatusPeriod.objects.known().filter(venue__in=venues.values(), isin=isin)
    last = dict(periods.filter(valid_to=None).values_list("venue__code", "status"))
    ending = set(
        periods.filter(status=timeline.DELISTED, valid_from__date__gte=row.day).values_list(
            "venue__code", flat=True
        )
    )
    listed = [
        code for code in venues if code in ending or last.get(code) in (timeline.ACTIVE, timeline.SUSPENDED)
    ]
    return listed or [code for code in venues if code in last] or [next(iter(venues))]
