"""Compare two texts as a lawyer marks them: line by line, then by sentence, then word by word.

Words are compared only within sentences that are plainly the same sentence. Any other is struck out
whole and its successor inserted whole. Accepting the result gives the new text exactly; rejecting, the old.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from rulebooks.text.provisions import is_row, marker

Mark = Literal["same", "del", "ins"]

#: The share of the shorter sentence that must be left for it to count as edited, not rewritten.
KEPT = 0.55
#: Pairing looks at no more than about this many pairs, and word comparison drops common words beyond it.
EFFORT = 250_000

_TOKEN = re.compile(r"\s+|\(\w{1,4}\)|\w+(?:[.,]\d+)*|.", re.DOTALL)
_SENTENCE_END = re.compile(
    r"(?:(?<=[^\W\d]{5}[.!?])|(?<=[)“][.!?])|(?<=\b(?:ist|hat|aus|vor|ein|mit)\.)"
    r"|(?<=\b(?:wird|sind|kann|darf|gilt|muss)\.)) (?=[A-ZÄÖÜ§„])"
)


class Segment(NamedTuple):
    mark: Mark
    text: str


class RedlineRow(NamedTuple):
    """`mark` is "del" or "ins" if the line as a whole comes or goes."""

    mark: Mark
    segments: list[Segment]

    @property
    def is_changed(self) -> bool:
        return self.mark != "same" or any(segment.mark != "same" for segment in self.segments)

    def without(self, mark: Mark) -> str:
        return "".join(segment.text for segment in self.segments if segment.mark != mark)


def accept(lines: Iterable[RedlineRow]) -> str:
    return "\n".join(line.without("del") for line in lines if line.mark != "del")


def reject(lines: Iterable[RedlineRow]) -> str:
    return "\n".join(line.without("ins") for line in lines if line.mark != "ins")


def redline(old: str, new: str) -> list[RedlineRow]:
    lines = []
    old_lines = old.split("\n") if old else []
    new_lines = new.split("\n") if new else []
    for before, after in _align(old_lines, new_lines, _line_likeness):
        if before is None:
            lines.append(RedlineRow("ins", [Segment("ins", after or "")]))
        elif after is None:
            lines.append(RedlineRow("del", [Segment("del", before)]))
        else:
            lines.append(RedlineRow("same", compare(before, after)))
    return lines


def compare(old: str, new: str) -> list[Segment]:
    """One line against another; table rows cell by cell."""
    if old == new:
        return [Segment("same", old)]
    if is_row(old) and is_row(new) and old.count("|") == new.count("|"):
        cells = zip(old.split("|"), new.split("|"), strict=True)
        return _merged(
            [each for pair in cells for each in (Segment("same", "|"), *_compare_cells(*pair))][1:]
        )
    old_marker, new_marker = (line[: len(marker(line)) + 1] if marker(line) else "" for line in (old, new))
    segments = _compare_words(old_marker, new_marker, always=True)
    old_sentences = _sentences(old[len(old_marker) :])
    new_sentences = _sentences(new[len(new_marker) :])
    for before, after in _align(old_sentences, new_sentences, _likeness):
        segments += _compare_words(before or "", after or "")
    return _merged(segments)


def _compare_cells(old: str, new: str) -> list[Segment]:
    if all(len(cell) > 1 and cell[0] == cell[-1] == " " for cell in (old, new)):
        return [Segment("same", " "), *compare(old[1:-1], new[1:-1]), Segment("same", " ")]
    return compare(old, new)


def _sentences(text: str) -> list[str]:
    """Each but the first begins with its space, so that adding a sentence leaves the one before untouched."""
    cuts = [0, *(match.start() for match in _SENTENCE_END.finditer(text)), len(text)]
    return [text[start:end] for start, end in pairwise(cuts) if start < end]


Words = frozenset[str]
Likeness = Callable[[str, str, Words, Words], float]


def _likeness(_old: str, _new: str, old_words: Words, new_words: Words) -> float:
    shared = len(old_words & new_words)
    if not shared or shared < 0.4 * min(len(old_words), len(new_words)):
        return 0
    return shared / len(old_words | new_words)


def _line_likeness(old: str, new: str, old_words: Words, new_words: Words) -> float:
    """Rows pair with rows of the same width. The same number pairs two paragraphs if nothing better does."""
    if (is_row(old) or is_row(new)) and not (
        is_row(old) and is_row(new) and old.count("|") == new.count("|")
    ):
        return 0
    label = (lambda line: line.split("|")[1]) if is_row(old) else marker
    return _likeness(old, new, old_words, new_words) + 0.02 * (label(old) == label(new))


def _align(
    old: Sequence[str], new: Sequence[str], likeness: Likeness
) -> Iterator[tuple[str | None, str | None]]:
    """Pairs of an old and a new item, in order. None stands opposite an item that is deleted or inserted."""
    matcher = SequenceMatcher(None, old, new, autojunk=len(old) * len(new) > EFFORT)
    for tag, old_from, old_to, new_from, new_to in matcher.get_opcodes():
        left = old[old_from:old_to]
        right = new[new_from:new_to]
        if tag == "equal":
            yield from zip(left, right, strict=True)
            continue
        next_old = next_new = 0
        for one, other in (*_best_pairs(left, right, likeness), (len(left), len(right))):
            yield from ((item, None) for item in left[next_old:one])
            yield from ((None, item) for item in right[next_new:other])
            if one < len(left):
                yield left[one], right[other]
            next_old = one + 1
            next_new = other + 1


def _best_pairs(old: Sequence[str], new: Sequence[str], likeness: Likeness) -> list[tuple[int, int]]:
    """The pairs, in order, with the greatest likeness in sum. Long lists are paired piece by piece."""
    if len(old) * len(new) > EFFORT // 25 and min(len(old), len(new)) > 1:
        one = len(old) // 2
        other = len(new) // 2
        later = _best_pairs(old[one:], new[other:], likeness)
        return _best_pairs(old[:one], new[:other], likeness) + [(a + one, b + other) for a, b in later]
    words = [[frozenset(re.findall(r"\w+", item.lower())) for item in side] for side in (old, new)]
    # As for a longest common subsequence: `best[a][b]` is the highest sum for `old[a:]` and `new[b:]`.
    best = [[0.0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for a in reversed(range(len(old))):
        for b in reversed(range(len(new))):
            score = likeness(old[a], new[b], words[0][a], words[1][b])
            best[a][b] = max(best[a + 1][b], best[a][b + 1], best[a + 1][b + 1] + score)
    pairs = []
    a = 0
    b = 0
    while a < len(old) and b < len(new):
        if best[a][b] == best[a + 1][b]:
            a += 1
        elif best[a][b] == best[a][b + 1]:
            b += 1
        else:
            pairs.append((a, b))
            a = a + 1
            b = b + 1
    return pairs


def _compare_words(old: str, new: str, always: bool = False) -> list[Segment]:
    """Word by word. If too little is kept, the whole is replaced instead, unless `always`."""
    left = _TOKEN.findall(old)
    right = _TOKEN.findall(new)
    matcher = SequenceMatcher(None, left, right, autojunk=len(left) * len(right) > EFFORT)
    runs = [(tag, "".join(left[a:b]), "".join(right[c:d])) for tag, a, b, c, d in matcher.get_opcodes()]
    segments = []
    for position, (tag, before, after) in enumerate(runs):
        if tag == "equal" and not _is_accidental(runs, position):
            segments.append(Segment("same", before))
        else:
            segments += [Segment("del", before), Segment("ins", after)]
    kept = sum(len(segment.text) for segment in segments if segment.mark == "same")
    changes = sum(segment.mark != "same" for segment in _merged(segments))
    # A single replacement is easy to read however much it replaces, as long as a word is left.
    shorter = min(len(old), len(new))
    if always or kept >= KEPT * shorter or (changes <= 2 and kept >= 0.3 * shorter):
        return segments
    return [Segment("del", old), Segment("ins", new)]


def _is_accidental(runs: Sequence[tuple[str, str, str]], position: int) -> bool:
    """A space, or a small word or two, that two replacements happen to share."""
    if not 0 < position < len(runs) - 1:
        return False
    shared = runs[position][1]
    neighbours = (runs[position - 1], runs[position + 1])
    if len({tag for tag, _old, _new in neighbours}) == 1 and neighbours[0][0] != "replace":
        return False
    size = min(max(len(old), len(new)) for _tag, old, new in neighbours)
    return not shared.strip() or (len(shared.split()) <= 2 and len(shared) <= size)


def _merged(segments: Iterable[Segment]) -> list[Segment]:
    """Between two unchanged stretches: one deletion, then one insertion."""
    merged = []
    for is_same, group in groupby(
        (each for each in segments if each.text), key=lambda each: each.mark == "same"
    ):
        run = list(group)
        marks: tuple[Mark, ...] = ("same",) if is_same else ("del", "ins")
        joined = (Segment(mark, "".join(each.text for each in run if each.mark == mark)) for mark in marks)
        merged += [segment for segment in joined if segment.text]
    return merged
