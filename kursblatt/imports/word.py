"""A Word document as plain text, with the numbers that Word only computes when it shows the page."""

import io
import re
from collections.abc import Iterator
from typing import Any

import docx
from django.utils.translation import gettext as _
from docx.oxml.ns import qn
from docx.table import Table

from journal.errors import Refusal
from kursblatt.imports.archives import open_archive
from kursblatt.imports.limits import LARGEST_DOCUMENT

_ROMAN = ((50, "L"), (40, "XL"), (10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I"))


def _value(element: Any, *path: str) -> str | None:
    found = element.find("/".join(map(qn, path))) if element is not None else None
    return None if found is None else found.get(qn("w:val"))


def _spelled(number: int, style: str | None) -> str:
    text = str(number)
    if style and style.endswith("Letter"):
        text = chr(ord("A") + (number - 1) % 26) * (1 + (number - 1) // 26)
    elif style and style.endswith("Roman"):
        text = ""
        for value, letters in _ROMAN:
            count, number = divmod(number, value)
            text += letters * count
    return text.lower() if style and style.startswith("lower") else text


class _Numbering:
    def __init__(self, document: Any) -> None:
        self.lists: dict[str, Any] = {}
        self.definitions: dict[str, Any] = {}
        self.counters: dict[str, dict[int, int]] = {}
        self.seen: set[tuple[str, int]] = set()
        for relation in document.part.rels.values():
            if relation.reltype.endswith("/numbering"):
                root = relation.target_part.element
                self.lists = {each.get(qn("w:numId")): each for each in root.findall(qn("w:num"))}
                self.definitions = {
                    each.get(qn("w:abstractNumId")): each for each in root.findall(qn("w:abstractNum"))
                }

    def label(self, paragraph: Any) -> str:
        sources = [paragraph._p]
        style = paragraph.style
        while style is not None and len(sources) < 20:
            sources.append(style.element)
            style = style.base_style
        list_id, depth = (
            next(filter(None, (_value(source, "w:pPr", "w:numPr", name) for source in sources)), "0")
            for name in ("w:numId", "w:ilvl")
        )
        # Lists that share a definition count on together, unless one of them says where it starts.
        shared = _value(self.lists.get(list_id), "w:abstractNumId") or ""
        if shared not in self.definitions:
            return ""
        levels = {int(each.get(qn("w:ilvl"))): each for each in self.definitions[shared].findall(qn("w:lvl"))}
        level = int(depth)
        counter = self.counters.setdefault(shared, {})
        for override in self.lists[list_id].findall(qn("w:lvlOverride")):
            start = _value(override, "w:startOverride")
            if start and override.get(qn("w:ilvl")) == depth and (list_id, level) not in self.seen:
                counter[level] = int(start) - 1
        self.seen.add((list_id, level))
        counter[level] = counter.get(level, int(_value(levels.get(level), "w:start") or 1) - 1) + 1
        for deeper in [each for each in counter if each > level]:
            del counter[deeper]
        if _value(levels.get(level), "w:numFmt") == "bullet":
            return "-"
        return re.sub(
            r"%(\d)",
            lambda match: _spelled(
                counter.get(int(match[1]) - 1, 1), _value(levels.get(int(match[1]) - 1), "w:numFmt")
            ),
            _value(levels.get(level), "w:lvlText") or "",
        )


def _lines(document: Any) -> Iterator[str]:
    numbering = _Numbering(document)
    for item in document.iter_inner_content():
        if isinstance(item, Table):
            for row in item.rows:
                yield (
                    "| "
                    + " | ".join(" ".join(cell.text.replace("|", "¦").split()) for cell in row.cells)
                    + " |"
                )
        elif not (style := (item.style.name or "").lower() if item.style else "").startswith("toc"):
            text = " ".join(f"{numbering.label(item)} {item.text}".split())
            yield f"# {text}" if text and style.startswith(("heading", "title")) else text
        yield ""


def word_text(content: bytes) -> str:
    open_archive(content, LARGEST_DOCUMENT)
    try:
        document = docx.Document(io.BytesIO(content))
        has_revisions = document.element.xpath("//w:ins | //w:del | //w:moveFrom | //w:moveTo")
        text = "\n".join(_lines(document))
    except Exception as error:
        raise Refusal(_("This is not a readable Word document (.docx).")) from error
    if has_revisions:
        raise Refusal(
            _("The document has tracked changes. Accept or reject them first; the redline is computed.")
        )
    return text
