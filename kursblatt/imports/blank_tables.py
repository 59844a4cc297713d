"""An empty table of each kind, to fill in."""

import io

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from journal.models import Exchange
from journal.tables.declaration import Column
from kursblatt.imports.header import importable


def columns_of(kind: str, exchange: Exchange) -> list[Column]:
    table = importable(kind)[kind]
    venues = [
        Column(code, (venue.name,), required=False, example="X")
        for code, venue in exchange.venues_by_code.items()
    ]
    return [column for column in table.columns if column.is_ours] + (
        venues if table.has_venue_columns else []
    )


def blank_workbook(kind: str, exchange: Exchange) -> bytes:
    """Its columns are text, so that Excel turns no WKN into a number. A heading's comment gives an example."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = kind
    sheet.freeze_panes = "A2"
    for position, column in enumerate(columns_of(kind, exchange), 1):
        cell = sheet.cell(1, position, column.headings[0])
        cell.data_type = "s"
        cell.font = Font(bold=True)
        cell.comment = Comment(column.example, "Kursblatt") if column.example else None
        dimensions = sheet.column_dimensions[get_column_letter(position)]
        dimensions.width = 40 if column.key == "name" else max(16, len(column.headings[0]) + 4)
        dimensions.number_format = "@"
    book.save(file := io.BytesIO())
    return file.getvalue()
