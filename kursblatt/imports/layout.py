"""Tell a printed table's rows from the text around and between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.models import BrokerRole, Exchange, Segment
from kursblatt.imports.charsets import LineRefusal
from kursblatt.imports.header import Header, Tables, as_headers, choose, importable, plain
from kursblatt.imports.limits import check_rows
from kursblatt.imports.report import Finding
from kursblatt.imports.sheets import ISIN_LIKE, Sheet, SheetLine

#: How far down a file its header may stand.
HEADER_WITHIN = 200
#: A lone text this long is a sentence, not a name.
PROSE_LENGTH = 100

_BROKER = re.compile(
    r"\**(?P<role>Skontrof(?:ü|ue)hrer|Market[ -]?Maker|Spezialist)\**:\** ?(?P<rest>.+)", re.I
)
_NUMBER = r"(?:([^\W\d][\w /]*?) ?[–:-] ?)?(\d{3,6})"
_NAME_AND_NUMBERS = re.compile(
    rf"(?P<name>[^(]+?(?:\([^\d()]+\)[^(]*?)*) ?\(?(?P<numbers>{_NUMBER}(?:[;,] ?{_NUMBER})*)\)"
)
#: What a printed page has around its table: headings, rules, page numbers, addresses, totals.
_PAGE_TEXT = re.compile(
    r"^(#|\*\*|[-=_:|\s]+$|sep=.$|(Stand|Quelle|Summe|Gesamt|Total|Source|Hinweis|Anmerkung|Note|Erstellt|Generated)\b)"
    r"|\b(Seite|Page) \d+|\b(Tel|Telefon|Fax)\b|\b\d{5} [A-ZÄÖÜ][a-zäöü]{2}|\bKursblatt\b"
    r"|^[-–—\s]*\d{1,3}(\s*/\s*\d{1,3})?[-–—\s]*$|\b(Fortsetzung|continued)\b",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d\d?\. ?\d\d?\.|\d{4}-\d\d-\d\d")
_SEGMENTS = {
    Segment.FREIVERKEHR: r"freiverkehr|open market",
    Segment.REGULATED: r"regulierte[rnm]? markt|regulated",
}


@dataclass(slots=True)
class DataLine:
    """A line that is meant as data. `fault` says why it cannot be a row."""

    line: SheetLine
    segment: str = ""
    #: The issuer's heading above it, and the cells that stood beside that heading.
    group: str = ""
    beside_group: dict[str, str] = field(default_factory=dict)
    fault: str = ""
    #: Listings and their ends, where the file is a register that dates them itself.
    events: list[dict[str, Any]] | None = None


@dataclass
class Layout:
    header: Header
    data: list[DataLine] = field(default_factory=list)
    #: By role.
    brokers: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    #: The lines of text that were passed over.
    skipped: list[SheetLine] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)


def find_layout(sheet: Sheet, exchange: Exchange, kind: str = "") -> Layout:
    header, above, below = find_header(sheet, exchange, importable(kind))
    return _LineClassifier(header, exchange).classify_all(above, below)


def find_header(
    sheet: Sheet, exchange: Exchange, tables: Tables
) -> tuple[Header, list[SheetLine], Iterator[SheetLine]]:
    """The header, the lines above it, and those below. Of a workbook's sheets, only one may hold a table."""
    found = {}
    refusals = []
    for name, part in sheet.parts().items():
        try:
            found[name] = _find_header(part, exchange, tables)
        except Refusal as refusal:
            if isinstance(refusal, LineRefusal) and len(sheet.parts()) > 1:
                refusal = LineRefusal(refusal.line, f"{name}: {refusal.message}")
            refusals.append(refusal)
    # A sheet with half a header is a table too, and must not be passed over in silence.
    refusals.sort(key=lambda refusal: not isinstance(refusal, LineRefusal))
    if not found or (refusals and isinstance(refusals[0], LineRefusal)):
        raise refusals[0] if refusals else Refusal(_("The file is empty."))
    if len(found) > 1:
        raise Refusal(
            _("Several sheets hold a table: %(names)s. Name the sheet.") % {"names": ", ".join(found)}
        )
    return next(iter(found.values()))


def _find_header(
    sheet: Sheet, exchange: Exchange, tables: Tables
) -> tuple[Header, list[SheetLine], Iterator[SheetLine]]:
    incomplete = None
    for lines in sheet.readings():
        above: list[SheetLine] = []
        for line in islice(lines, HEADER_WITHIN):
            headers = as_headers(line, tables, exchange)
            if headers and not headers[0].missing:
                return choose(headers), above, lines
            incomplete = incomplete or headers
            above.append(line)
    if incomplete:
        choose(incomplete)
    expected = "; ".join(
        f"{kind}: {', '.join(c.headings[0] for c in table.columns if c.required)}"
        for kind, table in tables.items()
    )
    raise Refusal(
        _(
            "No header was found. Its columns must be separated by tabs, semicolons or commas. Expected %(expected)s."
        )
        % {"expected": expected}
    )


def _segment_in(title: str) -> str:
    named = [segment for segment, pattern in _SEGMENTS.items() if re.search(pattern, title, re.IGNORECASE)]
    return named[0].value if len(named) == 1 and len(title) < PROSE_LENGTH else ""


def _broker(text: str) -> dict[str, Any]:
    if not (match := _NAME_AND_NUMBERS.fullmatch(text)):
        return {"name": text, "numbers": []}
    numbers = [{"label": label, "number": number} for label, number in re.findall(_NUMBER, match["numbers"])]
    return {"name": match["name"], "numbers": numbers}


class _LineClassifier:
    """Decides for each line whether it is a row, an issuer's heading, a broker or text to pass over."""

    def __init__(self, header: Header, exchange: Exchange) -> None:
        self.header = header
        self.exchange = exchange
        self.layout = Layout(header)
        self.names = [plain(cell) for cell in header.line.filled]
        self.segment = self.group = ""
        self.beside_group: dict[str, str] = {}
        self.in_heading = False

    def classify_all(self, above: list[SheetLine], below: Iterator[SheetLine]) -> Layout:
        for line in above:
            if ISIN_LIKE.search(line.text):
                self._fault(line, _("This looks like data, but stands above the header."))
            elif line.filled and not self._read_broker(line):
                self._skip(line)
        position = self.header.columns.get("isin", 0)
        width = len(self.header.line.cells)
        for line in below:
            check_rows(line.number)
            # Most lines are plainly rows, and a long file has no time for the other questions.
            if (
                len(line.cells) == width
                and ISIN_LIKE.fullmatch(line.cells[position])
                and line.cells.count("") < width - 1
            ):
                self._add_row(line)
            elif line.filled and not self._read_broker(line) and not self._is_header(line):
                self._classify(line)
        return self.layout

    def _fault(self, line: SheetLine, message: str) -> None:
        self.layout.data.append(DataLine(line, fault=message))

    def _skip(self, line: SheetLine) -> None:
        self.segment = _segment_in(line.text) or self.segment
        self.layout.skipped.append(line)

    def _read_broker(self, line: SheetLine) -> bool:
        """Note the broker that the line names. Returns whether it names one."""
        if ISIN_LIKE.search(line.text) or not (match := _BROKER.fullmatch(line.text)):
            return False
        roles = {"sk": BrokerRole.SKONTROFUEHRER, "ma": BrokerRole.MARKET_MAKER, "sp": BrokerRole.SPECIALIST}
        named = self.layout.brokers.setdefault(roles[match["role"][:2].lower()].value, [])
        if (broker := _broker(match["rest"])) not in named:
            named.append(broker)
        return True

    def _is_header(self, line: SheetLine) -> bool:
        """A header repeated on the next page is passed over. Any other would change what the columns mean."""
        if ISIN_LIKE.search(line.text) or _DATE.search(line.text):
            return False
        if [plain(cell) for cell in line.filled] == self.names:
            return True
        headers = as_headers(line, importable(), self.exchange)
        if headers and not headers[0].missing:
            raise LineRefusal(
                line.number, _("A table with other columns begins here. Import one table at a time.")
            )
        return False

    def _classify(self, line: SheetLine) -> None:
        text = line.text
        has_isin = ISIN_LIKE.search(text)
        is_row = has_isin or any(_DATE.match(cell) for cell in line.filled)
        is_prose = len(line.filled) == 1 or (
            line.separator in ",;" and len(line.cells) < len(self.header.line.cells)
        )
        is_page_text = _PAGE_TEXT.search(text) or (
            is_prose and (len(text) >= PROSE_LENGTH or _segment_in(text) or text == self.exchange.name)
        )
        if not is_row and is_page_text and (is_prose or len(line.filled) < 3):
            self._skip(line)
        elif self.header.table.has_headings and not has_isin and self._read_heading(line):
            return
        elif not is_row and is_prose and len(line.cells) < len(self.header.line.cells):
            self._skip(line)
        elif len(line.filled) == 1:
            self._fault(
                line, _("This looks like data, but is not a whole row: “%(text)s”.") % {"text": text[:80]}
            )
        else:
            self._add_row(line)

    def _add_row(self, line: SheetLine) -> None:
        self.layout.data.append(DataLine(line, self.segment, self.group, self.beside_group))
        self.in_heading = False
        self.beside_group = {}

    def _read_heading(self, line: SheetLine) -> bool:
        """Note the issuer's heading, and return whether the line is one.

        It fills only the name column, and perhaps a column that holds for several rows.
        """
        key_at = {position: key for key, position in self.header.columns.items()}
        filled = [(n, cell) for n, cell in enumerate(line.cells) if cell and n not in self.header.unknown]
        cells = {key_at.get(position, ""): cell for position, cell in filled}
        if len(line.cells) == 1 and not _DATE.match(line.text):
            cells = {"name": line.text}
        name = cells.pop("name", "")
        if not (name or cells) or not cells.keys() <= set(self.header.table.carried):
            return False
        if name:
            space = "" if re.search(r"\w-$", self.group) else " "
            self.group = f"{self.group}{space}{name}" if self.in_heading and not cells else name
        self.in_heading = bool(name)
        self.beside_group = self.beside_group | cells
        return True
