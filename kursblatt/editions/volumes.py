"""A very large day as a main volume and annex volumes. Laying pages out takes memory by the row."""

from typing import Any

from journal.chunks import chunked

#: The most entries that the main volume prints, and that an annex volume does. `verify` expects stored
#: editions to be split by these, so other figures need a new document format.
MAIN_ROWS, ANNEX_ROWS = 4000, 3000

Document = dict[str, Any]


def split_off(document: Document) -> tuple[Document, list[Document]]:
    """The longest sections leave the main volume until it is short enough. There they name their `volumes`."""
    sections = [dict(section) for section in document["sections"]]
    left, moved = sum(len(section["entries"]) for section in sections), []
    for section in sorted(sections, key=lambda section: -len(section["entries"])):
        if left > MAIN_ROWS:
            left -= len(section["entries"])
            moved.append(section["kind"])
    annexes: list[Document] = []
    for section in (section for section in sections if section["kind"] in moved):
        parts = [{**section, "entries": entries} for entries in chunked(section["entries"], ANNEX_ROWS)]
        section["volumes"] = [
            {"number": len(annexes) + n, "count": len(part["entries"])} for n, part in enumerate(parts, 1)
        ]
        annexes += [
            {**document, "sections": [part], "volume": len(annexes) + n} for n, part in enumerate(parts, 1)
        ]
    return {**document, "sections": sections}, annexes
