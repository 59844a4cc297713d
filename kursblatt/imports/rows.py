"""Turn a table's data lines into rows: cells by column, marked venues, and what carries over from above."""

import re
from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.registry import KINDS
from journal.tables.declaration import CellRefusal, Row
from journal.tables.numbers import decimal_mark
from journal.tables.values import NO, YES
from journal.view import JournalView
from kursblatt.imports.charsets import LineRefusal
from kursblatt.imports.header import FOREIGN_EXPORT, plain, venue_spellings
from kursblatt.imports.layout import DataLine, Layout
from kursblatt.imports.report import Finding
from kursblatt.imports.sheets import StoredNumber

_SPREADSHEET_ERRORS = frozenset(
    ("#N/A", "#NV", "#NAME?", "#REF!", "#BEZUG!", "#VALUE!", "#WERT!", "#DIV/0!", "#NUM!", "#ZAHL!", "#NULL!")
)


def _cell(data: DataLine, position: int) -> str:
    return data.line.cells[position] if position < len(data.line.cells) else ""


class RowReader:
    """Call `row` for the data lines in their order."""

    def __init__(self, layout: Layout, journal: JournalView, day: date, venue: str, segment: str) -> None:
        self.layout = layout
        self.header = layout.header
        self.journal = journal
        self.exchange = exchange = journal.exchange
        self.day = day
        self.venue = exchange.venue(venue).code if venue else ""
        self.segment = segment
        self.brokers = {
            code: layout.brokers[venue.broker_role]
            for code, venue in exchange.venues_by_code.items()
            if venue.broker_role in layout.brokers
        }
        self.width = len(self.header.line.cells)
        self.unnamed = [position for position, name in enumerate(self.header.line.cells) if not name]
        self.above: dict[str, str] = {}
        self.decimal_mark = self._decimal_mark()

    def _decimal_mark(self) -> str:
        header = self.header
        numeric = [
            column for column in header.table.columns if column.numeric and column.key in header.columns
        ]
        cells = (
            _cell(data, header.columns[c.key]) for data in self.layout.data if not data.fault for c in numeric
        )
        return decimal_mark(
            (cell for cell in cells if not isinstance(cell, StoredNumber)), header.usual_decimal_mark
        )

    def notes(self) -> list[Finding]:
        """What holds for the whole table. A column of marks for an unknown venue is refused."""
        header = self.header
        data = [data for data in self.layout.data if not data.fault]
        found = []
        for position in header.unknown if len(header.unknown) <= FOREIGN_EXPORT else ():
            name = header.line.cells[position]
            values = {_cell(line, position).lower() for line in data}
            if "x" in values and values <= {"", *YES, *NO}:
                try:
                    self.exchange.venue(name)
                except Refusal as refusal:
                    raise LineRefusal(header.line.number, str(refusal)) from refusal
            if values - {""}:
                found.append(
                    Finding(header.line.number, _("The column “%(name)s” is not read.") % {"name": name})
                )
        if self.venue and (header.venues or header.venue_column is not None):
            found.append(Finding(None, _("The table has venue columns, so the chosen venue does not count.")))
        found += self._venues_in_text()
        titled = {line.segment for line in data}
        if self.segment and titled - {"", self.segment}:
            found.append(Finding(None, _("The table's title names another segment; the chosen one counts.")))
        if header.table.has_segment and not self.segment and "" in titled:
            found.append(Finding(None, _("No segment is named, so these entries are printed without one.")))
        width = len(header.line.cells)
        short = [line for line in data if len(line.line.cells) < width]
        # Where other rows keep their empty cells at the end, a short one may have lost a cell further left.
        if len(header.venues) > 1 and any(len(d.line.cells) == width and not d.line.cells[-1] for d in data):
            message = _("This row has fewer cells than the others. Check that it marks the right venue.")
            found += [Finding(line.line.number, message) for line in short]
        return found

    def _venues_in_text(self) -> Iterator[Finding]:
        """A title may as well say "ohne Quotrix", so it decides nothing."""
        header = self.header
        venues = self.exchange.venues_by_code.values()
        is_told = self.venue or header.venues or header.venue_column is not None or "venues" in header.columns
        if is_told or header.table.knows_its_venues or len(venues) == 1:
            return
        for line in self.layout.skipped:
            if named := [v.name for v in venues if re.search(rf"\b{re.escape(v.name)}\b", line.text, re.I)]:
                message = _("This line names %(venues)s, but only a venue column or the chosen venue counts.")
                yield Finding(line.number, message % {"venues": ", ".join(named)})

    def row(self, data: DataLine) -> Row:
        if data.fault:
            raise Refusal(data.fault)
        header = self.header
        padded = data.line.cells + [""] * (self.width - len(data.line.cells))
        cells = {key: padded[position] for key, position in header.columns.items()}
        if header.table.carried or header.table.has_headings:
            self._carry(cells, data)
        for position in (*self.unnamed, *range(self.width, len(padded))):
            if padded[position]:
                raise Refusal(
                    _("“%(text)s” stands under no heading. Are the columns shifted?")
                    % {"text": padded[position]}
                )
        if not _SPREADSHEET_ERRORS.isdisjoint(cells.values()):
            key = next(key for key, cell in cells.items() if cell in _SPREADSHEET_ERRORS)
            message = _("“%(text)s” is a spreadsheet's error, not a value.") % {"text": cells[key]}
            raise CellRefusal(f"{header.headings[key]}: {message}", key)
        notes: list[str] = []
        return Row(
            exchange=self.exchange,
            journal=self.journal,
            day=self.day,
            line=data.line.number,
            cells=cells,
            headings=header.headings,
            venues=self._venues(data, notes),
            notes=notes,
            segment=self.segment or data.segment,
            group=data.group,
            decimal_mark=self.decimal_mark,
            events=data.events or [],
            brokers=self.brokers,
        )

    def _carry(self, cells: dict[str, str], data: DataLine) -> None:
        """A faulty row still hands its values down: the row below it means them all the same."""
        self.above |= data.beside_group
        for key in self.header.table.carried:
            if key in cells:
                cells[key] = self.above[key] = cells[key] or self.above.get(key, "")
        if self.header.table.has_headings:
            # "dgl." never reaches across a heading, so a page's footer that was taken for one comes to light.
            above = self.above.get("name", "") if self.above.get("group") == data.group else ""
            cells["name"] = self.above["name"] = _expand(cells["name"], above)
            self.above["group"] = data.group

    def _named(self, cell: str, heading: str, notes: list[str]) -> list[str]:
        """The venues in a cell. A halt binds on those that exist, and `notes` gets the others."""
        known = venue_spellings(self.exchange)
        parts = [cell] if plain(cell) in known else re.split(r" ?[,;/+&] ?| und | and ", cell)
        named = set()
        unknown = []
        for part in parts:
            try:
                named.add(known.get(plain(part)) or self.exchange.venue(part).code)
            except Refusal as refusal:
                unknown.append(f"{heading}: {refusal}")
        if unknown and not (named and KINDS[self.header.kind].is_halt):
            raise Refusal(unknown[0])
        notes += [f"{cause} " + _("It is left out.") for cause in unknown]
        return [code for code in self.exchange.venues_by_code if code in named]

    def _venues(self, data: DataLine, notes: list[str]) -> list[str]:
        position = self.header.venue_column
        if position is not None and (cell := _cell(data, position)):
            return self._named(cell, self.header.line.cells[position], notes)
        if not self.header.venues:
            return [self.venue] if self.venue and data.events is None else []
        marked = []
        for code, position in self.header.venues.items():
            mark = _cell(data, position)
            if mark.lower() in YES:
                marked.append(code)
            elif mark and mark.lower() not in NO:
                facts = {"venue": self.header.line.cells[position], "text": mark}
                raise CellRefusal(
                    _("%(venue)s: “%(text)s” is not an X. Are the columns shifted?") % facts, code
                )
        if not marked:
            raise CellRefusal(_("No venue is marked with an X."), next(iter(self.header.venues)))
        return [code for code in self.exchange.venues_by_code if code in marked]


_DITTO = re.compile(r"(?:de[rs])?gl\.|dgl\.?|dto\.", re.IGNORECASE)
_SERIES = re.compile(r",? (?:Ausg\.|Ausgabe|Reihe|Serie|Tranche|Em\.|Nr\.|WKN:?)(?= |$)", re.IGNORECASE)


def _expand(name: str, above: str) -> str:
    """ "dgl. Ausg. 14R" under "Inh.-Schuldv. Ausg. 13R" is "Inh.-Schuldv. Ausg. 14R"."""
    first, _space, rest = name.partition(" ")
    if not _DITTO.fullmatch(first):
        return name
    if above and not rest:
        return above
    if above and not re.search(r"\d", above) and _SERIES.match(f" {rest}") and not _SERIES.search(above):
        return f"{above} {rest}"
    if (series := _SERIES.search(above)) and _SERIES.match(f" {rest}"):
        return f"{above[: series.start()]}{', ' if series[0].startswith(',') else ' '}{rest}"
    raise CellRefusal(
        _("It is not clear what “%(text)s” repeats from the row above. Write the name out.") % {"text": name},
        "name",
    )
