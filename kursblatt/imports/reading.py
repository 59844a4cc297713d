"""A file as numbered lines of cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from journal.errors import Refusal
from kursblatt.imports.decoding import decode

SEPARATORS = ("\t", ";", ",", "|")

#: Anything that could be meant as an ISIN, a few characters too long or too short included.
ISIN_LIKE = re.compile(r"\b[A-Za-z]{2}(?=(?:[A-Za-z]*\d){3})[A-Za-z0-9]{8,12}\b")

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]
    separator: str = "\t"

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> str:
        """The line as prose."""
        return f"{self.separator.strip()} ".join(self.filled)


def clean(cell: str) -> str:
    """Without invisible characters, and with single plain spaces."""
    return " ".join(_INVISIBLE.sub("", cell).split())


class Sheet:
    """A file's content. A text file can be cut into cells in several ways; the header decides which."""

    def readings(self) -> Iterator[Iterator[Line]]:
        raise NotImplementedError


@dataclass(frozen=True)
class TextSheet(Sheet):
    text: str

    def readings(self) -> Iterator[Iterator[Line]]:
        lines = self.text.split("\n")
        return (_split(lines, separator) for separator in SEPARATORS if separator in self.text)


def _split(lines: list[str], separator: str) -> Iterator[Line]:
    index = 0
    while index < len(lines):
        cells, taken = lines[index].split(separator), 1
        if '"' in lines[index]:
            cells, taken = _quoted(lines, index, separator) or (cells, 1)
        yield Line(index + 1, [clean(cell) for cell in cells], separator)
        index += taken


def _quoted(lines: list[str], index: int, separator: str) -> tuple[list[str], int] | None:
    """One CSV record and how many lines it takes, or None if its quotes are only part of the text."""
    reader = csv.reader(
        (line + "\n" for line in lines[index : index + 50]),
        delimiter=separator,
        strict=True,
        skipinitialspace=True,
    )
    try:
        cells = next(reader)
    except csv.Error:
        return None
    # Two stray quotes must not swallow the rows between them into one cell.
    if any("\n" in cell and separator in cell and ISIN_LIKE.search(cell) for cell in cells):
        return None
    return cells, reader.line_num


def read_sheet(content: bytes, encoding: str = "") -> Sheet:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise Refusal(_("This is not a text file. Save the table as CSV or as tab-separated text."))
    text = decode(content, encoding)
    if not text.strip():
        raise Refusal(_("The file is empty."))
    return TextSheet(text)
