"""An effect as the rules read it, whether it is stored or only prepared. No Django."""

from collections.abc import Iterable
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple


class Fact(NamedTuple):
    """One effect of the record `sequence`. `key` is what it is about, such as an ISIN."""

    type: str
    key: str
    day: date | None
    data: dict[str, Any]
    sequence: int
    thread: int
    #: The sequence of the correction or withdrawal that replaced its record, if there is one.
    retired_by: int | None = None


def standing(facts: Iterable[Fact]) -> list[Fact]:
    """Those in force, oldest first. A correction stands in the place of its original."""
    return sorted((fact for fact in facts if fact.retired_by is None), key=attrgetter("thread"))


def as_known_at(facts: Iterable[Fact], sequence: int) -> list[Fact]:
    """The facts as they were when the journal ended at `sequence`."""
    return [
        fact._replace(retired_by=None) if fact.retired_by and fact.retired_by > sequence else fact
        for fact in facts
        if fact.sequence <= sequence
    ]


def is_isin(key: str) -> bool:
    """Whether an effect's key is an ISIN. All other keys are in small letters, or empty."""
    return key.isupper()
