"""Split a very large edition into a main volume and annex volumes, because layout takes memory by the row."""

from typing import Any

from journal.chunks import chunked

# `verify` expects stored editions to be split by these figures, so changing them needs a new document format.
#: The most entries that the main volume prints.
MAIN_ROWS = 4000
#: The most entries that an annex volume prints.
ANNEX_ROWS = 3000

Document = dict[str, Any]


def split_off(document: Document) -> tuple[Document, list[Document]]:
    """The documents of the main volume and of the annex volumes, which are numbered from 1.

    The longest sections leave the main volume until it is short enough. There they list their `volumes`.
    """
    sections = [dict(section) for section in document["sections"]]
    moved_kinds = _kinds_to_move(sections)
    annexes: list[Document] = []
    for section in sections:
        if section["kind"] not in moved_kinds:
            continue
        volumes = []
        for entries in chunked(section["entries"], ANNEX_ROWS):
            number = len(annexes) + 1
            annexes.append({**document, "sections": [{**section, "entries": entries}], "volume": number})
            volumes.append({"number": number, "count": len(entries)})
        section["volumes"] = volumes
    return {**document, "sections": sections}, annexes


def _kinds_to_move(sections: list[dict[str, Any]]) -> set[str]:
    rows_in_main = sum(len(section["entries"]) for section in sections)
    moved_kinds = set()
    for section in sorted(sections, key=lambda section: -len(section["entries"])):
        if rows_in_main > MAIN_ROWS:
            rows_in_main -= len(section["entries"])
            moved_kinds.add(section["kind"])
    return moved_kinds
