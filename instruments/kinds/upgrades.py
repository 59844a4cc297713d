"""The records that `migrate` appends."""

from collections.abc import Iterator
from typing import Any

from instruments.models import Upgrade
from journal import chain
from journal.registry import Consequence, Kind, register
from journal.sections import NOTICES


@register
class Upgrades(Kind[Upgrade]):
    slug = "upgrades"
    model = Upgrade
    section = NOTICES
    is_internal = True

    def content(self, entry: Upgrade) -> dict[str, Any]:
        """The effects say all that the statements say, so a digest stands for those."""
        return super().content(entry) | {"statements": chain.digest(chain.canonical(entry.statements))}

    def effects(self, entry: Upgrade) -> Iterator[Consequence]:
        return (Consequence(effect_type, key, data) for effect_type, key, data in entry.statements)

    def summary(self, entry: Upgrade) -> str:
        return entry.note
