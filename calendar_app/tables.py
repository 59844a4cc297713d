"""The table of calendar days."""

import re
from datetime import time
from typing import Any

from django.utils.translation import gettext as _

from calendar_app.models import CalendarDay
from journal.errors import Refusal
from journal.tables.declaration import Column, Row, Table
from journal.tables.values import read_time, read_yes_no

_HOURS = re.compile(r"(?:von )?(\d.*?) ?(?:[-–—]|bis|to) ?(\d.*)")


def _read_trading(text: str) -> tuple[bool, time | None, time | None]:
    if match := _HOURS.fullmatch(text):
        return True, read_time(match[1]), read_time(match[2])
    try:
        return read_yes_no(text), None, None
    except Refusal:
        raise Refusal(
            _("“%(text)s” is neither “ja”, “nein” nor hours such as 08:00-14:00.") % {"text": text}
        ) from None


class CalendarTable(Table[CalendarDay]):
    columns = (
        Column("day", ("Datum", "Date")),
        Column("name", ("Bezeichnung", "Name", "Description")),
        Column("trading", ("Handel", "Trading"), example="ja, nein, 08:00-14:00"),
        Column("settlement", ("Erfüllung", "Settlement"), example="ja, nein"),
        Column("venues", ("Handelssystem", "Venue"), required=False),
    )
    has_venue_columns = False
    identity = ("day", "isin", "asset_class", "segment")
    compared = ("trading", "settlement", "opens", "closes")

    def entry(self, row: Row) -> CalendarDay:
        trading, opens, closes = row.read("trading", _read_trading)
        with row.blaming("venues"):
            named = {
                row.exchange.venue(name.strip()).code
                for name in re.split(r"[,;/+]| und ", row["venues"])
                if name
            }
        return CalendarDay(
            exchange=row.exchange,
            venues=[code for code in row.exchange.venues_by_code if code in named] or row.venues,
            day=row.date("day"),
            name=row["name"],
            trading=trading,
            opens=opens,
            closes=closes,
            settlement=row.read("settlement", read_yes_no),
        )

    def identity_of(self, entry: CalendarDay) -> tuple[Any, ...]:
        """A row for one venue stands beside a row for all of them, as its exception."""
        return *super().identity_of(entry), bool(entry.venues)

    def names_venues(self, row: Row) -> bool:
        """A row without a venue means all of them."""
        return True
