"""CSV that a spreadsheet opens as text, never as formulas."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import StreamingHttpResponse

from journal.chunks import chunked

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def cell(value: Any) -> str:
    """The value as text, with an apostrophe in front if a spreadsheet would run it as a formula."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case datetime():
            return value.isoformat().replace("+00:00", "Z")
        case list():
            return cell(" ".join(value))
        case str() if value.lstrip().startswith(_FORMULA_SIGNS) or value.startswith(("\t", "\r")):
            return f"'{value}"
    return str(value)


def csv_chunks(head: Sequence[str], rows: Iterable[Sequence[Any]], separator: str = ",") -> Iterator[str]:
    """Every cell is quoted, so that a program which expects another separator cannot cut a formula out of one."""
    # Without the byte order mark, Excel reads UTF-8 as Windows-1252.
    yield "\ufeff" + separator.join(head) + "\r\n"
    for batch in chunked(rows):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL)
        writer.writerows(map(cell, row) for row in batch)
        yield text.getvalue()


def csv_response(
    name: str, head: Sequence[str], rows: Iterable[Sequence[Any]], separator: str = ","
) -> StreamingHttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingHttpResponse(
        csv_chunks(head, rows, separator), content_type="text/csv; charset=utf-8", headers=headers
    )


def latest_first(rows: QuerySet[Any], key: str, size: int = 500) -> Iterator[Any]:
    """All rows by the unique `key`, in short queries. A cursor would stay open for as long as the client reads."""
    batch = list(rows.order_by(f"-{key}")[:size])
    while batch:
        yield from batch
        older = rows.filter(**{f"{key}__lt": getattr(batch[-1], key)})
        batch = list(older.order_by(f"-{key}")[:size])
