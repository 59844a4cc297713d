"""A bond's terms are a working copy that one person may edit. The public sees them as last released."""

from typing import Any

from instruments.models import BondTerms, Instrument
from journal.registry import Consequence

#: Holds all of a bond's terms, or none where they are taken away. The latest that stands counts.
TERMS = "terms"

_FIELDS = [field for field in BondTerms._meta.concrete_fields if field.name not in ("id", "instrument")]


def _values(terms: BondTerms | None) -> dict[str, Any]:
    return {field.name: getattr(terms, field.name) for field in _FIELDS} if terms else {}


def terms_effect(isin: str, terms: BondTerms | None) -> Consequence:
    return Consequence(TERMS, isin, _values(terms))


def terms_in(data: dict[str, Any]) -> BondTerms | None:
    """An effect's data as terms that are not stored."""
    values = {field.name: field.to_python(data[field.name]) for field in _FIELDS if field.name in data}
    return BondTerms(**values) if values else None


def published_terms(instrument: Instrument) -> BondTerms | None:
    effects = instrument.exchange.effects.filter(type=TERMS, key=instrument.isin).standing()
    latest = effects.order_by("sequence").last()
    return terms_in(latest.data) if latest else None


def has_unpublished_terms(instrument: Instrument) -> bool:
    working_copy = BondTerms.objects.filter(instrument=instrument).first()
    return instrument.is_public and _values(working_copy) != _values(published_terms(instrument))
