"""What readers see is derived from effects, in the transaction that releases them.

An app declares its projections in its module `projection`, which is imported at start-up.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from journal.errors import Caution
from journal.models import Effect, Exchange, Record

P = TypeVar("P", bound="type[Projection]")


@dataclass(frozen=True)
class Change:
    """One release: its record, the effects it brings, and those of the record it replaces."""

    record: Record
    added: list[Effect]
    retired: list[Effect]

    @property
    def exchange(self) -> Exchange:
        return self.record.exchange

    def touching(self, *types: str) -> list[Effect]:
        return [effect for effect in self.added + self.retired if effect.type in types]


class Projection:
    #: Projections run in this order, so that one may read what an earlier one wrote.
    position: ClassVar[int]

    def apply(self, change: Change) -> Iterable[Caution]:
        """Update what is derived. Raising `Refusal` undoes the whole release."""
        raise NotImplementedError

    def verify(self, exchange: Exchange, head: int) -> Iterable[str]:
        """Name each difference between what is stored and what the journal up to `head` gives."""
        return ()


PROJECTIONS: list[Projection] = []


def register(declaration: P) -> P:
    PROJECTIONS.append(declaration())
    PROJECTIONS.sort(key=lambda projection: projection.position)
    return declaration
