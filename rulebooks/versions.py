"""A rulebook's text on any day, from the amendments that stand in the journal."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from journal.models import Exchange, Record
from rulebooks.text.amending import Change, apply
from rulebooks.text.provisions import Provision

AMENDMENT = "amendment"


@dataclass(frozen=True)
class Version:
    """One amendment, or the first text."""

    effective_on: date
    sequence: int
    thread: int
    title: str
    changes: list[Change]


class History:
    """Amendments apply in the order of their effective days, and within a day in the order of release."""

    def __init__(self, exchange: Exchange, slug: str, as_of: int | None = None) -> None:
        effects = exchange.effects.filter(type=AMENDMENT, key=slug).standing(as_of).order_by("day", "thread")
        self.versions = [
            Version(
                e.day, e.sequence, e.thread, e.data["title"], [Change.from_json(c) for c in e.data["changes"]]
            )
            for e in effects
            if e.day
        ]

    def in_force(self, day: date, before: Record | None = None) -> list[Version]:
        """`before` is an amendment that is being corrected: it and those after it on its day are left out."""
        return [
            version
            for version in self.versions
            if version.effective_on <= day
            and not (
                before
                and version.thread >= before.thread
                and (version.thread == before.thread or version.effective_on == day)
            )
        ]

    def text_on(self, day: date, before: Record | None = None) -> list[Provision]:
        text: list[Provision] = []
        for version in self.in_force(day, before):
            text = apply(text, version.changes)
        return text

    def title_on(self, day: date) -> str:
        return (self.in_force(day) or self.versions[:1])[-1].title

    def of_provision(self, provision_id: str) -> Iterator[tuple[Version, Change]]:
        for version in self.versions:
            yield from (
                (version, change) for change in version.changes if change.provision.id == provision_id
            )

    @property
    def used_ids(self) -> set[str]:
        return {change.provision.id for version in self.versions for change in version.changes}


def published_rulebooks(exchange: Exchange) -> dict[str, str]:
    """The title of each rulebook that has a released text, by slug."""
    return dict(exchange.effects.filter(type=AMENDMENT).standing().values_list("key", "data__title"))
