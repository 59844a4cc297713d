"""Find a table's header, and from it the kind and the meaning of each column."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.models import Exchange
from journal.registry import KINDS
from journal.tables.declaration import Table
from kursblatt.imports.charsets import LineRefusal
from kursblatt.imports.sheets import SheetLine

Tables = dict[str, Table[Any]]

#: A file with more unknown columns than this is an export from elsewhere, and they deserve no warning.
FOREIGN_EXPORT = 20

#: A column that names each row's venues, in place of a column of marks for each venue.
VENUE_HEADINGS = ("handelssystem", "handelssysteme", "handelsplatz", "venue", "venues")

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def plain(heading: str) -> str:
    """A heading without what is only spelling."""
    folded = unicodedata.normalize("NFKD", heading.casefold().translate(_UMLAUTS))
    return re.sub(r"[^a-z0-9]", "", folded)


def venue_spellings(exchange: Exchange) -> dict[str, str]:
    return {
        plain(text): code for code, venue in exchange.venues_by_code.items() for text in (code, venue.name)
    }


@cache
def _spellings(table: Table[Any]) -> dict[str, tuple[int, str]]:
    """Each spelling with its rank and its column. Where a header has two for one column, the first wins."""
    return {
        plain(heading): (rank, column.key)
        for column in table.columns
        for rank, heading in enumerate(column.headings)
    }


@dataclass
class Header:
    line: SheetLine
    kind: str
    table: Table[Any]
    #: The position of each of the table's columns that the file has.
    columns: dict[str, int] = field(default_factory=dict)
    venues: dict[str, int] = field(default_factory=dict)
    venue_column: int | None = None
    unknown: list[int] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        return [
            column.headings[0]
            for column in self.table.columns
            if column.required and column.key not in self.columns
        ]

    @cached_property
    def headings(self) -> dict[str, str]:
        return {key: self.line.cells[position] for key, position in self.columns.items()}

    @property
    def usual_decimal_mark(self) -> str:
        """For numbers that do not tell: a comma in a German file, a point in an English, comma-separated one."""
        numeric = [column for column in self.table.columns if column.numeric and column.key in self.columns]
        german = {
            plain(text)
            for column in numeric
            for text in column.headings
            if text.split()[0] == column.headings[0].split()[0]
        }
        is_german = any(plain(self.headings[column.key]) in german for column in numeric)
        is_comma_separated = self.line.separator == ","
        if is_german == is_comma_separated:
            return ""
        return "," if is_german else "."

    def check_unique(self) -> None:
        """Refuse a column that is used and stands twice."""
        names = [plain(cell) for cell in self.line.cells]
        for position in (*self.columns.values(), *self.venues.values()):
            if names.count(names[position]) > 1:
                message = _("The column “%(name)s” stands twice.") % {"name": self.line.cells[position]}
                raise LineRefusal(self.line.number, message)


def importable(slug: str = "") -> Tables:
    tables = {kind.slug: kind.table for kind in KINDS.values() if kind.table}
    if slug and slug not in tables:
        raise Refusal(
            _("Unknown kind “%(kind)s”. There are: %(known)s.")
            % {"kind": slug, "known": ", ".join(sorted(tables))}
        )
    return {slug: tables[slug]} if slug else tables


def as_headers(line: SheetLine, tables: Tables, exchange: Exchange) -> list[Header]:
    """The line read as each kind's header, the best fit first; none if it names fewer than two columns."""
    names = [plain(cell) for cell in line.cells]
    venues = venue_spellings(exchange)
    found = []
    for kind, table in tables.items():
        spellings = _spellings(table)
        header = Header(line, kind, table)
        for _rank, position in sorted(
            (spellings[name][0], n) for n, name in enumerate(names) if name in spellings
        ):
            header.columns.setdefault(spellings[names[position]][1], position)
        if len(header.columns) >= 2:
            header.venues = {venues[name]: position for position, name in enumerate(names) if name in venues}
            used = {*header.columns.values(), *header.venues.values()}
            if table.has_venue_columns and not header.venues:
                naming = (n for n, name in enumerate(names) if name in VENUE_HEADINGS and n not in used)
                header.venue_column = next(naming, None)
            header.unknown = [
                n for n, cell in enumerate(line.cells) if cell and n not in {*used, header.venue_column}
            ]
            found.append(header)
    if len(tables) > 1:
        # A table of suspensions with one misspelt heading must not pass as a list of instruments.
        found = [
            each for each in found if not (each.table.is_fallback and each.unknown and len(each.columns) <= 2)
        ]
    return sorted(found, key=_fit)


def _fit(header: Header) -> tuple[int, bool, int]:
    """Complete before incomplete; a special kind before the fallback, except in an export from elsewhere."""
    gives_way = header.table.is_fallback != (len(header.unknown) > FOREIGN_EXPORT)
    return len(header.missing), gives_way, -len(header.columns)


def choose(headers: list[Header]) -> Header:
    """The one kind that the header names in full. Raises `Refusal` if there is none, or a tie."""
    best = headers[0]
    tied = [header for header in headers if _fit(header) == _fit(best)]
    if best.missing:
        lacks = "; ".join(f"{header.kind}: {', '.join(header.missing)}" for header in tied)
        raise LineRefusal(
            best.line.number, _("The header lacks a column. Needed for %(lacks)s.") % {"lacks": lacks}
        )
    if len(tied) > 1:
        raise LineRefusal(
            best.line.number,
            _("The header fits several kinds (%(kinds)s). Name the kind.")
            % {"kinds": ", ".join(header.kind for header in tied)},
        )
    best.check_unique()
    return best
