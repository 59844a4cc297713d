"""The tables of listings and delistings."""

import re
from datetime import date, datetime, time

from instruments.models import Delisting, Listing
from instruments.tables.common import ISIN, NAME, REASON, instrument_fields
from journal.tables.declaration import Column, Row, Table
from journal.tables.values import read_date, read_day_or_moment

# A remark closes the name, starts with a small letter and has several words. "(London Branch)" is none.
_REMARK = re.compile(r"(?P<name>.+?) \((?P<remark>[a-zäöü]\S*(?: [^ ()]+){2,})\)")


class ListingsTable(Table[Listing]):
    columns = (
        Column("listed_on", ("Notierungsaufnahme", "Listing", "Listing date", "First trading day")),
        NAME,
        ISIN,
        Column("remark", ("Bemerkung", "Remark"), required=False),
    )
    identity = ("isin", "listed_on")
    compared = optional = ("listed_from", "segment")
    has_segment = True

    def entry(self, row: Row) -> Listing:
        listing = Listing(**instrument_fields(row), segment=row.segment, remark=row["remark"])
        start = row.read("listed_on", read_day_or_moment, row.day, row.exchange.zone)
        if isinstance(start, datetime):
            local = start.astimezone(row.exchange.zone)
            listing.listed_on = local.date()
            listing.listed_from = None if local.time() == time() else local.time()
        else:
            listing.listed_on = start
        if not listing.remark and (match := _REMARK.fullmatch(listing.name)):
            listing.name = match["name"]
            listing.remark = match["remark"]
        return listing


class DelistingsTable(Table[Delisting]):
    columns = (
        Column(
            "last_trading_on",
            ("Notierungseinstellung", "Delisting", "Last trading day", "Letzter Handelstag"),
        ),
        NAME,
        ISIN,
        REASON,
    )
    identity = ("isin", "last_trading_on")

    def entry(self, row: Row) -> Delisting:
        def read(text: str) -> date:
            return read_date(re.sub(r"(?i)^mit Ablauf( des)? ", "", text), row.day)

        last_day = row.read("last_trading_on", read)
        return Delisting(
            **instrument_fields(row), segment=row.segment, last_trading_on=last_day, reason=row["reason"]
        )
