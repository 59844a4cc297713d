"""Keeps a rulebook's amendments consistent with each other."""

from collections.abc import Iterable

from journal.errors import Caution
from journal.projections import Change, Projection, register
from rulebooks.versions import AMENDMENT, History, composed


@register
class AmendmentsCompose(Projection):
    """An amendment that takes effect earlier, or a withdrawal, must not pull the text from under a later one."""

    position = 40

    def apply(self, change: Change) -> Iterable[Caution]:
        for slug in {effect.key for effect in change.touching(AMENDMENT)}:
            composed(History(change.exchange, slug).versions)
        return ()
