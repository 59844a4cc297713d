"""Rows of typed cells as xlsx, xls and ods. A cell is a value, or a value with its number format."""

import io
import zipfile
from datetime import date, datetime
from functools import cache
from xml.sax.saxutils import escape

import openpyxl
import xlwt


def _parts(cell):
    value, style = cell if isinstance(cell, tuple) else (cell, "General")
    if style == "General" and isinstance(value, date):
        style = "dd.mm.yyyy hh:mm" if isinstance(value, datetime) else "dd.mm.yyyy"
    return value, style


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for position, (value, style) in enumerate(map(_parts, row), 1):
                sheet.cell(number, position, value).number_format = style
    book.save(file := io.BytesIO())
    return file.getvalue()


@cache
def _xls_style(style):
    return xlwt.easyxf(num_format_str=style)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for position, (value, style) in enumerate(map(_parts, row)):
                sheet.write(number, position, value, _xls_style(style))
    book.save(file := io.BytesIO())
    return file.getvalue()


def _ods_cell(value, style):
    if value in (None, ""):
        return "<table:table-cell/>"
    if isinstance(value, str):
        facts, shown = '"string"', escape(value).replace("  ", " <text:s/>")
    elif isinstance(value, date):
        facts, shown = f'"date" office:date-value="{value.isoformat()}"', str(value)
    else:
        facts = f'"{"percentage" if "%" in style else "float"}" office:value="{value!r}"'
        shown = f"{value:.2E}" if "E+" in style else str(value).zfill(len(style) * (set(style) == {"0"}))
    return f"<table:table-cell office:value-type={facts}><text:p>{shown}</text:p></table:table-cell>"


def ods(sheets):
    edge = '<table:table-cell table:number-columns-repeated="16000"/>'
    rest = f'<table:table-row table:number-rows-repeated="1048000">{edge}</table:table-row>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(
            f"<table:table-row>{''.join(_ods_cell(*_parts(cell)) for cell in row)}{edge}</table:table-row>"
            for row in rows
        )
        + f"{rest}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return file.getvalue()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


WRITERS = [xlsx, xls, ods]
