"""A whole rulebook in Markdown or plain text, cut into parts and provisions."""

import re
from dataclasses import dataclass, field

from rulebooks.text.paragraphs import has_tight_items, join_lines, plain
from rulebooks.text.provisions import Provision, marker

_NUMBER = r"\d+(?: ?[a-z]\b)?"
_PROVISION = re.compile(
    rf"(?:\(X+\) )?(?:§§ ?(?P<range>{_NUMBER} ?(?:bis|und|[-–,]) ?{_NUMBER})"
    rf"|§ ?(?P<number>{_NUMBER}))(?:[.:]? (?P<title>.*)|\.?)"
)
_DIVISION = r"(?:Unterabschnitt|Abschnitt|Teil|Kapitel|Titel|Buch)"
_PART = re.compile(
    rf"(?P<number>{_DIVISION} (?:\d+[a-z]?|[IVX]+|[A-Z])\b\.?"
    rf"|(?:\d+\.|[IVX]+\.|[A-Z][a-zö]+te[rs]) {_DIVISION}\b)(?:\s*[-–:.]?\s*(?P<title>.*))"
)
_ANNEX = re.compile(
    r"(?P<number>Präambel|Vorbemerkung|(?:Anlage|Anhang)(?: (?:\d+[a-z]?|[IVX]+|[A-Z])\b)?)(?:\s*[-–:]?\s+(?P<title>.*))?"
)
#: What shows that a line which begins with "§ 10" or "Teil 2" cites one, instead of heading it.
_CITATION = re.compile(
    r"^(Abs\b|Absatz|Satz|Nr\b|Nummer|(?!aufgehoben|weggefallen|entfallen|gestrichen)[a-zäöü]|[A-Z][a-zäöü]*[A-Z]\w*\b)"
    r"|\b(gilt|gelten|findet|finden|ist|sind|bleibt|bleiben|wird|werden)\b"
)
#: A title with the provision's first words behind it: after a full stop, or beginning with "(1)".
_RUN_IN = re.compile(r"(.*?[^\W\d]{4}\)?)\.(?: (.*))?|(.*?) ?(\(1\) .*)")
LONGEST_TITLE = 160
#: A line this long was not wrapped.
UNWRAPPED = 200


class TextError(ValueError):
    """`cause` is "no-provision", or "twice" with the `line` and the `label` that stands a second time."""

    def __init__(self, cause: str, line: int = 0, label: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line
        self.label = label


@dataclass
class _Unit:
    line: int
    number: str
    title: str
    is_part: bool = False
    body: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not "".join(self.body).strip()


@dataclass(frozen=True)
class Parsed:
    title: str
    provisions: list[Provision]
    #: The lines before this one are front matter: title, dates, a table of contents.
    first_line: int


def _heading(text: str, line: int) -> _Unit | None:
    if match := _PROVISION.fullmatch(text):
        return _Unit(line, match["range"] or match["number"].replace(" ", ""), match["title"] or "")
    for pattern in (_PART, _ANNEX):
        if match := pattern.fullmatch(text):
            return _Unit(line, match["number"], match["title"] or "", pattern is _PART)
    return None


def _unmarked_heading(raw: str, before: str, line: int) -> _Unit | None:
    """A heading in plain text, perhaps with the provision's first sentence on the same line."""
    if bold := re.fullmatch(r"\s*\*\*(.+?)\*\*(.*)", raw):
        if unit := _heading(plain(bold[1]), line):
            unit.title = unit.title.removesuffix(".")
            unit.body = [bold[2]]
        return unit
    unit = _heading(plain(raw), line)
    continues_sentence = before.strip("-") and not before.endswith((".", "|", ")", "“"))
    if unit is None or continues_sentence:
        return None
    if not unit.is_part and (run_in := _RUN_IN.fullmatch(unit.title)):
        unit.title = run_in[1] or run_in[3]
        unit.body = [run_in[2] or run_in[4] or ""]
    return None if _CITATION.search(unit.title) or len(unit.title) > LONGEST_TITLE else unit


def _split_into_units(lines: list[str]) -> list[_Unit]:
    markdown_headings = [re.fullmatch(r" {0,3}#+\s+(.*?)[\s#]*", raw) for raw in lines]
    is_markdown = any(match and _PROVISION.fullmatch(plain(match[1])) for match in markdown_headings)
    units: list[_Unit] = []
    unit: _Unit | None
    before = ""
    for number, (raw, match) in enumerate(zip(lines, markdown_headings, strict=True), 1):
        if match:
            # Any other heading is a part, unless it is the title, which comes before all others.
            unit = _heading(plain(match[1]), number) or _Unit(number, "", plain(match[1]), is_part=True)
        else:
            unit = None if is_markdown else _unmarked_heading(raw, before, number)
        if unit:
            units.append(unit)
        elif units:
            units[-1].body.append(raw)
        before = "" if unit or (units and units[-1].is_part) else plain(raw)
    return units


def _tidy(units: list[_Unit]) -> list[_Unit]:
    """Take a title from the line below its number, and leave out the front matter."""
    for unit in units:
        first = next((n for n, raw in enumerate(unit.body) if raw.strip()), None)
        if not unit.title and first is not None:
            text = plain(unit.body[first])
            rest = [plain(raw) for raw in unit.body[first + 1 :]] or [""]
            stands_alone = not rest[0] or marker(rest[0]) or (len(text) < 50 and rest[0][0].isupper())
            if stands_alone and len(text) < LONGEST_TITLE and not marker(text) and text[-1] not in ".:,|":
                unit.title = text
                del unit.body[first]
    provisions = [unit for unit in units if not unit.is_part]
    if not provisions:
        raise TextError("no-provision")
    # A table of contents names the first provision once before it really begins.
    again = next((n for n, unit in enumerate(provisions) if n and unit.number == provisions[0].number), 0)
    has_contents = all(unit.is_empty for unit in provisions[: max(again - 1, 1)])
    start = units.index(provisions[again if has_contents else 0])
    # The part headings right above the first provision belong to the text.
    while start and (above := units[start - 1]).is_part and (above.number or (start > 1 and above.is_empty)):
        start -= 1
    kept: list[_Unit] = []
    for unit in units[start:]:
        if kept and not unit.number and not unit.is_empty and not kept[-1].is_part:
            kept[-1].body += ["", unit.title, "", *unit.body]
        else:
            kept.append(unit)
    return kept


def parse(text: str) -> Parsed:
    """The provisions have no `id` yet. Raises `TextError`."""
    lines = text.split("\n")
    if lines[0].strip() == "---" and "---" in (stripped := [line.strip() for line in lines[1:]]):
        # YAML front matter is blanked, not removed, so that line numbers stay right.
        count = stripped.index("---") + 2
        lines[:count] = [""] * count
    units = _tidy(_split_into_units(lines))
    filled = [line for line in lines if line.strip()]
    one_unit_a_line = max(map(len, filled)) > UNWRAPPED and len(filled) > 0.7 * len(lines)
    tight = has_tight_items(lines)
    seen = set()
    provisions = []
    for unit in units:
        body = [each for raw in unit.body for each in (raw, "")] if one_unit_a_line else unit.body
        provision = Provision(unit.number, unit.title, join_lines(body, tight), unit.is_part)
        if not unit.is_part and unit.number in seen:
            raise TextError("twice", unit.line, provision.label)
        seen.add(unit.number)
        provisions.append(provision)
    front = [line for line in lines[: units[0].line - 1] if line.strip()]
    title = next((line for line in front if line.startswith("#")), front[0] if front else "")
    return Parsed(plain(title.lstrip("# ")), provisions, units[0].line)
