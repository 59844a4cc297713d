"""A record can be found from the commit that releases it."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from django.utils import translation

from journal.errors import Caution
from journal.models import Record
from journal.projections import Change, Projection, register
from journal.registry import KINDS
from journal.securities import wkn_in
from kursblatt.search.models import Document

#: PostgreSQL's vectors hold a megabyte.
LONGEST_TEXT = 300_000
_WORDY = ("reason", "remark", "issuer")


def number_word(notice_number: str) -> str:
    """A notice number as one word, however it is spaced."""
    return "nr" + re.sub(r"[\W_]", "", notice_number.lower()) + "x"


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([item for key, item in value.items() if key != "type"])
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item)


def words_of(record: Record) -> str:
    data, kind = record.data, KINDS[record.kind]
    with translation.override("de"):
        parts = [str(kind.model._meta.verbose_name), record.summary, data["explanation"]]
    parts += [wkn_in(record.isin or ""), *_texts([data["content"].get(key) for key in _WORDY])]
    if record.notice_number:
        parts.append(number_word(record.notice_number))
    return " ".join([*parts, *_texts(data["notice"])])[:LONGEST_TEXT]


@register
class Documents(Projection):
    position = 70

    def apply(self, change: Change) -> Iterable[Caution]:
        Document.objects.create(record=change.record, text=words_of(change.record))
        return ()
