"""An entry in the words of the desk's language: what it does to trading, and what was typed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments import timeline
from instruments.effects import MASTER_FACTS
from instruments.models import AboutInstrument
from instruments.published_terms import TERMS, terms_in
from instruments.terms import all_terms
from journal import german
from journal.models import Announcement, Record
from journal.registry import own_fields

#: A list of instruments has thousands.
MOST_EFFECTS = 12

_SENTENCES = {
    timeline.SUSPENSION: _("suspended on %(venues)s from %(at)s"),
    timeline.EVENING_SUSPENSION: _("suspended on %(venues)s from %(at)s"),
    timeline.RESUMPTION: _("trades again on %(venues)s from %(at)s"),
    timeline.LISTING: _("listed on %(venues)s from %(at)s"),
    timeline.DELISTING: _("delisted on %(venues)s from %(at)s"),
}


def _when(moment: str, release: datetime | None) -> str:
    at = datetime.fromisoformat(moment)
    return gettext("the moment of release") if at == release else f"{at:%d.%m.%Y %H:%M}"


def _sentences(record: Record, release: datetime | None = None) -> Iterator[str]:
    venues = defaultdict(list)
    for effect in record.data["effects"][: MOST_EFFECTS * 4]:
        if effect["type"] in _SENTENCES:
            data = effect["data"]
            venues[effect["key"], effect["type"], data["at"], data.get("resumes_at"), effect["day"]].append(
                data["venue"]
            )
    for (isin, kind, at, resumes_at, day), codes in list(venues.items())[:MOST_EFFECTS]:
        text = _SENTENCES[kind] % {
            "venues": ", ".join(record.exchange.venue_names(codes)),
            "at": _when(at, release),
        }
        if resumes_at:
            text += " " + gettext("until %(end)s") % {"end": _when(resumes_at, release)}
        elif day:
            text += " " + gettext("until the close of %(day)s") % {"day": german.short_date(day)}
        elif kind == timeline.SUSPENSION:
            text += " " + gettext("until further notice")
        yield f"{isin} {text}"
    for effect in record.data["effects"][:1]:
        if effect["type"] == TERMS:
            yield from (f"{name}: {text}" for name, text in all_terms(terms_in(effect["data"])).items())


def effects_in_words(record: Record) -> list[str]:
    undone = _sentences(record.replaces) if record.replaces else ()
    return [
        *(gettext("No longer: %(effect)s") % {"effect": text} for text in undone),
        *_sentences(record, record.released_at),
    ]


def _shown(value: Any) -> str:
    match value:
        case bool():
            return gettext("yes") if value else gettext("no")
        case datetime():
            return f"{timezone.localtime(value):%d.%m.%Y %H:%M}"
        case date():
            return german.short_date(value)
        case time():
            return german.clock_time(value)
        case Decimal():
            return german.number(value)
        case list():
            return ", ".join(value)
    return str(value)


def typed_values(entry: Announcement) -> Iterator[tuple[str, str]]:
    """The filled fields by label. Long texts are left to the notice, which prints them."""
    shared: list[Any] = [
        entry._meta.get_field(name) for name in ("explanation", "last_printed_on", "release_at")
    ]
    return _filled(entry, [*own_fields(type(entry)), *shared])


def secret_facts(entry: Announcement) -> list[tuple[str, str]]:
    """The master data that the entry would be the first to make public."""
    instrument = entry.instrument if isinstance(entry, AboutInstrument) else None
    if instrument is None or instrument.is_public:
        return []
    return list(_filled(instrument, [instrument._meta.get_field(name) for name in MASTER_FACTS]))


def _filled(row: models.Model, fields: list[Any]) -> Iterator[tuple[str, str]]:
    for field in fields:
        is_long = isinstance(field, models.TextField)
        if field.editable and not is_long and (value := getattr(row, field.name)) not in (None, "", []):
            shown = getattr(row, f"get_{field.name}_display")() if field.choices else _shown(value)
            yield capfirst(str(field.verbose_name)), shown
