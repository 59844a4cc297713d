"""Find a table's header, and from it the kind and the meaning of each column."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.models import Exchange
from journal.registry import KINDS, Kind
from journal.tables.declaration import Table
from kursblatt.imports.decoding import LineRefusal
from kursblatt.imports.reading import Line

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def plain(heading: str) -> str:
    """A heading without what is only spelling."""
    folded = unicodedata.normalize("NFKD", heading.casefold().translate(_UMLAUTS))
    return re.sub(r"[^a-z0-9]", "", folded)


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
    line: Line
    kind: Kind[Any]
    table: Table[Any]
    #: The position of each of the table's columns that the file has.
    columns: dict[str, int] = field(default_factory=dict)
    venues: dict[str, int] = field(default_factory=dict)
    unknown: list[int] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        return [c.headings[0] for c in self.table.columns if c.required and c.key not in self.columns]

    @property
    def headings(self) -> dict[str, str]:
        return {key: self.line.cells[position] for key, position in self.columns.items()}

    def check_unique(self) -> None:
        """Refuse a column that is used and stands twice."""
        names = [plain(cell) for cell in self.line.cells]
        for position in (*self.columns.values(), *self.venues.values()):
            if names.count(names[position]) > 1:
                message = _("The column “%(name)s” stands twice.") % {"name": self.line.cells[position]}
                raise LineRefusal(self.line.number, message)


def importable(slug: str = "") -> list[Kind[Any]]:
    kinds = [kind for kind in KINDS.values() if kind.table]
    if slug and not any(kind.slug == slug for kind in kinds):
        raise Refusal(
            _("Unknown kind “%(kind)s”. There are: %(known)s.")
            % {"kind": slug, "known": ", ".join(sorted(kind.slug for kind in kinds))}
        )
    return [kind for kind in kinds if slug in ("", kind.slug)]


def as_headers(line: Line, kinds: list[Kind[Any]], exchange: Exchange) -> list[Header]:
    """The line read as each kind's header, the best fit first; none if it names fewer than two columns."""
    names = [plain(cell) for cell in line.cells]
    venues = {
        plain(text): code for code, venue in exchange.venues_by_code.items() for text in (code, venue.name)
    }
    found = []
    for kind in kinds:
        assert kind.table is not None
        spellings, header = _spellings(kind.table), Header(line, kind, kind.table)
        for _rank, position in sorted(
            (spellings[name][0], n) for n, name in enumerate(names) if name in spellings
        ):
            header.columns.setdefault(spellings[names[position]][1], position)
        if len(header.columns) >= 2:
            header.venues = {venues[name]: position for position, name in enumerate(names) if name in venues}
            used = {*header.columns.values(), *header.venues.values()}
            header.unknown = [n for n, cell in enumerate(line.cells) if cell and n not in used]
            found.append(header)
    return sorted(found, key=_fit)


def _fit(header: Header) -> tuple[int, int]:
    return len(header.missing), -len(header.columns)


def choose(headers: list[Header]) -> Header:
    """The one kind that the header names in full. Raises `Refusal` if there is none, or a tie."""
    best = headers[0]
    tied = [header for header in headers if _fit(header) == _fit(best)]
    if best.missing:
        lacks = "; ".join(f"{header.kind.slug}: {', '.join(header.missing)}" for header in tied)
        raise LineRefusal(
            best.line.number, _("The header lacks a column. Needed for %(lacks)s.") % {"lacks": lacks}
        )
    if len(tied) > 1:
        raise LineRefusal(
            best.line.number,
            _("The header fits several kinds (%(kinds)s). Name the kind.")
            % {"kinds": ", ".join(header.kind.slug for header in tied)},
        )
    best.check_unique()
    return best
