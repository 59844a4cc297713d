"""A file as numbered lines of cells."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from django.utils.translation import gettext as _

from journal.errors import Refusal
from kursblatt.imports.archives import LEGACY_OFFICE_MARK, ZIP_MARK
from kursblatt.imports.decoding import decode, decoded_lines

SEPARATORS = ("\t", ";", ",", "|")
#: The most lines that one quoted record may take.
LONGEST_RECORD = 50
STREAMED_FROM = 1_000_000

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
    #: Gives the text's lines afresh at each call.
    lines: Callable[[], Iterator[str]]

    def readings(self) -> Iterator[Iterator[Line]]:
        return (_split(self.lines(), separator) for separator in SEPARATORS)


def _split(lines: Iterator[str], separator: str) -> Iterator[Line]:
    ahead: deque[str] = deque()
    number = 1
    while (text := ahead.popleft() if ahead else next(lines, None)) is not None:
        cells, taken = text.split(separator), 1
        if '"' in text:
            ahead.extend(islice(lines, LONGEST_RECORD - len(ahead)))
            cells, taken = _quoted(chain([text], ahead), separator) or (cells, 1)
            for _line in range(taken - 1):
                ahead.popleft()
        yield Line(number, [cell if cell.isalnum() else clean(cell) for cell in cells], separator)
        number += taken


def _quoted(lines: Iterator[str], separator: str) -> tuple[list[str], int] | None:
    """One CSV record and how many lines it takes, or None if its quotes are only part of the text."""
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=separator, strict=True, skipinitialspace=True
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
    if content.startswith((ZIP_MARK, LEGACY_OFFICE_MARK, b"%PDF")):
        raise Refusal(_("This is not a text file. Save the table as CSV or as tab-separated text."))
    text = decode(content, encoding)
    if not text.strip():
        raise Refusal(_("The file is empty."))
    return TextSheet(lambda: iter(text.split("\n")))


def stream_sheet(path: Path, encoding: str = "") -> Sheet:
    """Like `read_sheet`, but a long text file is never held in memory whole."""
    if not path.is_file() or path.stat().st_size < STREAMED_FROM:
        return read_sheet(read_file(path), encoding)
    with path.open("rb") as file:
        if file.read(4) in (ZIP_MARK, LEGACY_OFFICE_MARK):
            return read_sheet(read_file(path), encoding)
    return TextSheet(lambda: decoded_lines(path, encoding))


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.") from error
