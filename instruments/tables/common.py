"""What all tables about instruments share."""

from datetime import timedelta
from typing import Any

from instruments import timeline
from instruments.admission import first_listings
from instruments.books import Books, facts_by_venue
from journal.clock import day_start
from journal.securities import read_isin
from journal.tables.declaration import Column, Row

ISIN = Column("isin", ("ISIN", "ISIN-Code"))
NAME = Column("name", ("Name", "Bezeichnung", "Wertpapier", "Instrument", "Security"))
REASON = Column("reason", ("Grund", "Reason"), required=False)


def instrument_fields(row: Row, venues: list[str] | None = None) -> dict[str, Any]:
    """Exchange, ISIN, name, venues and brokers of the row's announcement."""
    isin = row.read("isin", read_isin)
    venues = venues or row.venues or _venues(row, isin)
    brokers = {venue: named for venue, named in row.brokers.items() if venue in venues}
    return {"exchange": row.exchange, "isin": isin, "name": row["name"], "venues": venues, "brokers": brokers}


def _venues(row: Row, isin: str) -> list[str]:
    """Where the instrument is or will be listed, else where it once was or was to be, else the first venue."""
    books = row.journal.derived(Books)
    venues = row.exchange.venues_by_code
    # A delisting that takes effect as the announcement day begins still counts.
    eve = day_start(row.day, row.exchange.zone) - timedelta(microseconds=1)
    once = [
        venue
        for venue in venues
        if any(each.status != timeline.NOT_LISTED for each in books.periods(venue, isin))
    ]
    facts = facts_by_venue(row.journal.history(isin))
    withdrawn = [venue for venue in venues if first_listings(facts[venue])]
    return books.listed_venues(isin, eve) or once or withdrawn or [next(iter(venues))]
