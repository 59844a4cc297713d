"""The one declaration that each kind of announcement makes, and the list of all of them.

An app declares its kinds in its module `kinds`, which is imported at start-up.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from django.db import models
from django.utils.translation import gettext as _

from journal.blocks import Block
from journal.errors import Caution, Refusal
from journal.models import Announcement, Line, Notice, NoticeCounter, Record
from journal.sections import NOTICES, Section

if TYPE_CHECKING:
    from journal.tables.declaration import Table

A = TypeVar("A", bound=Announcement)
N = TypeVar("N", bound=Notice)
L = TypeVar("L", bound=Line)
K = TypeVar("K", bound="type[Kind[Any]]")


@dataclass
class Consequence:
    """An effect as a kind states it: `key` is what it is about, such as an ISIN, and `day` its day."""

    type: str
    key: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    day: date | None = None


def own_fields(model: type[models.Model]) -> list[models.Field]:
    """The fields that hold a kind's content or a line's, without those that every announcement has."""
    return [
        field
        for field in model._meta.concrete_fields
        if field.model is not Announcement and not field.primary_key and field.name != "announcement"
    ]


def lines_of(entry: Announcement, model: type[L]) -> list[L]:
    return list(model._default_manager.filter(announcement_id=entry.pk).order_by("pk"))


def _values(row: models.Model) -> dict[str, Any]:
    def value(field: models.Field) -> Any:
        if field.related_model is Record and (record := getattr(row, field.name)):
            return record.sequence
        return getattr(row, field.attname)

    return {field.name: value(field) for field in own_fields(type(row))}


class Kind(Generic[A]):
    """What the desk, the import, the API and the edition need to know of one kind.

    At release the hooks run in this order, under the exchange's lock: `complete`, the model's own
    validation, `check`, then `effects` and `summary` for the payload, and last `cautions`.
    """

    slug: ClassVar[str]
    model: type[A]
    section: ClassVar[Section]
    table: ClassVar["Table[Any] | None"] = None
    #: Models of rows that belong to the announcement, by their name in the payload.
    lines: ClassVar[dict[str, type[Line]]] = {}
    #: Whether surveillance may release it alone, to be countersigned afterwards.
    is_urgent: ClassVar[bool] = False

    def complete(self, entry: A, now: datetime) -> None:
        """Fill in what staff may leave empty."""

    def check(self, entry: A) -> None:
        """Raise `Refusal` if the entry does not fit its lines or what the journal holds."""

    def effects(self, entry: A) -> Iterable[Consequence]:
        return ()

    def summary(self, entry: A) -> str:
        """The announcement in one German sentence."""
        raise NotImplementedError

    def last_printed_on(self, entry: A, announced_on: date) -> date | None:
        """The last day the entry is printed, or `None` if its section decides each day."""
        return announced_on

    def cautions(self, entry: A, record: Record) -> Iterable[Caution]:
        """What a person should know, given that `record` and its effects now stand."""
        return ()

    def notice(self, entry: A, announced_on: date) -> dict[str, Any] | None:
        """Number and text, for a kind that is a notice."""
        return None

    def wording(self, entry: A) -> list[Any]:
        """All that an approver reads. It may draw on master data, so a revision alone does not fix it."""
        return [self.summary(entry), *self.effects(entry)]

    def content(self, entry: A) -> dict[str, Any]:
        """The entry's own fields and lines, as the payload holds them."""
        rows = {name: [_values(row) for row in lines_of(entry, model)] for name, model in self.lines.items()}
        return _values(entry) | rows


class NoticeKind(Kind[N]):
    """A kind that is printed as a numbered notice, with a text that is frozen at release."""

    section = NOTICES
    #: The category in its number, unless staff choose another.
    category: ClassVar[int]

    def title(self, entry: N) -> str:
        raise NotImplementedError

    def subject(self, entry: N) -> str:
        """A second heading: who or what it is about."""
        return ""

    def text(self, entry: N) -> Iterable[Block]:
        raise NotImplementedError

    def summary(self, entry: N) -> str:
        return ": ".join(filter(None, [self.title(entry), self.subject(entry)]))

    def wording(self, entry: N) -> list[Any]:
        return [*super().wording(entry), *self.text(entry)]

    def notice(self, entry: N, announced_on: date) -> dict[str, Any]:
        exchange = entry.exchange
        category = self.category if entry.category is None else entry.category
        number = ""
        if entry.is_printed:
            number = NoticeCounter.take_number(exchange, announced_on.year, category, entry.series)
        return {
            "number": number,
            "title": self.title(entry),
            "subject": self.subject(entry),
            "legal_basis": entry.legal_basis,
            "blocks": list(self.text(entry)),
            "place": entry.place or exchange.city,
            "signed_on": entry.signed_on or announced_on,
            "signatory": entry.signatory or exchange.signatory,
        }


KINDS: dict[str, Kind[Any]] = {}


def register(declaration: K) -> K:
    KINDS[declaration.slug] = declaration()
    return declaration


def kind_named(slug: str) -> Kind[Any]:
    if slug not in KINDS:
        raise Refusal(
            _("Unknown kind “%(kind)s”. There are: %(known)s.")
            % {"kind": slug, "known": ", ".join(sorted(KINDS))}
        )
    return KINDS[slug]


def kind_of(entry: Announcement) -> Kind[Any]:
    if entry.kind:
        return KINDS[entry.kind]
    return next(kind for kind in KINDS.values() if kind.model is type(entry))


def typed(entry: Announcement) -> Any:
    """The entry as an instance of its kind's model, read afresh."""
    return kind_of(entry).model._default_manager.get(pk=entry.pk)


def typed_in_bulk(entries: Iterable[tuple[str, int]]) -> dict[int, Any]:
    """By primary key, for pairs of kind and key. One query for each kind."""
    wanted = defaultdict(list)
    for slug, pk in entries:
        wanted[slug].append(pk)
    found: dict[int, Any] = {}
    for slug in wanted.keys() & KINDS.keys():
        found |= KINDS[slug].model._default_manager.in_bulk(wanted[slug])
    return found
