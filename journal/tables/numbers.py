"""Numbers with a decimal comma or a decimal point. `1.205` means what the rest of its file says."""

import re
from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from journal.errors import Refusal

#: A number within a longer text.
NUMBER = r"[-+−–]? ?\d(?:[\d.,'’ ]*\d)?"


def _reading(text: str, mark: str) -> Decimal | None:
    """The value if `mark` is the decimal mark, or None if the text cannot be meant so."""
    groups = "[.'’ ]" if mark == "," else "[,'’ ]"
    pattern = (
        rf"([-+−–]?) ?([0-9]+|[1-9][0-9]{{0,2}}(?:{groups}[0-9]{{3}})+)(?:{re.escape(mark)}([0-9]+|-+))?"
    )
    if not (match := re.fullmatch(pattern, text)):
        return None
    sign = "-" if match[1] not in ("", "+") else ""
    fraction = (match[3] or "").strip("-")
    return Decimal(sign + re.sub(r"\D", "", match[2]) + (f".{fraction}" if fraction else ""))


def decimal_mark(cells: Iterable[str], default: str = "") -> str:
    """The mark that these cells use: `default` if none of them tells, and nothing if they disagree."""
    marks = set()
    for text in (found.strip() for cell in cells for found in re.findall(NUMBER, cell)):
        possible = [mark for mark in ",." if _reading(text, mark) is not None]
        if len(possible) == 1:
            marks.add(possible[0])
    if not marks:
        return default
    return marks.pop() if len(marks) == 1 else ""


def read_number(text: str, mark: str) -> Decimal:
    """`mark` decides only where the text could be read both ways. Without one, such a text is refused."""
    readings = {each: value for each in ",." if (value := _reading(text.strip(), each)) is not None}
    if not readings:
        raise Refusal(_("“%(text)s” is not a number.") % {"text": text})
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if not mark:
        raise Refusal(
            _("“%(text)s” could mean %(one)s or %(other)s. Write it with another number of decimals.")
            % {"text": text, "one": readings[","], "other": readings["."]}
        )
    return readings[mark]


def read_rate(text: str, mark: str) -> Decimal:
    """A percentage, with or without its sign."""
    number = re.sub(r"(?i) ?%( ?p\. ?a\.)?$", "", text)
    # No rate reaches a thousand percent, so in a file that does not tell, a lone mark is the decimal one.
    return read_number(number, mark or ("," if "," in number else "."))
