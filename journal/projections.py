"""What readers see is derived from effects: worked out without a lock, and written by the commit that releases them.

An app declares its projections in its module `projection`, which is imported at start-up. None reads what
another has written, so they need no order.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from journal.effects import Fact
from journal.errors import Caution
from journal.models import Announcement, Exchange, Record
from journal.view import JournalView

P = TypeVar("P", bound="type[Projection]")

#: Gives the sequence that a prepared record has got in the end. Stored records keep theirs.
Renumber = Callable[[int], int]


@dataclass
class Change:
    """One release, as prepared: its record, the effects it brings, and those of the record it replaces.

    Until the commit the record is not saved, and its sequence and notice number are provisional.
    """

    journal: JournalView
    #: A copy of the draft, with all that staff may leave empty filled in.
    entry: Announcement
    record: Record
    added: list[Fact]
    retired: list[Fact]
    cautions: list[Caution] = field(default_factory=list)
    #: What each projection has worked out in `prepare` and will write.
    plans: dict["Projection", Any] = field(default_factory=dict)

    @property
    def exchange(self) -> Exchange:
        return self.journal.exchange

    def touching(self, *types: str) -> list[Fact]:
        return [fact for fact in self.added + self.retired if fact.type in types]


class Projection:
    def prepare(self, change: Change) -> Iterable[Caution]:
        """Work out what is to be written, from `change.journal`, which holds the change already.

        It runs without a lock, for previews too, and must write nothing. Raising `Refusal` refuses the entry.
        """
        return ()

    def remember(self, change: Change) -> None:
        """No projection has refused the change: keep what the next `prepare` on this view must know of it."""

    def stage(self, changes: Sequence[Change]) -> None:
        """Before the lock is taken, store bulky rows that no reader sees until `write` points to them."""

    def write(self, changes: Sequence[Change], renumber: Renumber) -> None:
        """Runs under the lock, once the records are saved. Its work must not grow with the journal."""

    def verify(self, exchange: Exchange, head: int) -> Iterable[str]:
        """Name each difference between what is stored and what the journal up to `head` gives."""
        return ()


PROJECTIONS: list[Projection] = []

#: The types of effect that some projection or reader acts on. A release refuses any other.
EFFECT_TYPES: set[str] = set()


def register(declaration: P) -> P:
    PROJECTIONS.append(declaration())
    return declaration


def register_effect_types(*types: str) -> None:
    EFFECT_TYPES.update(types)
