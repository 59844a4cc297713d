"""Bring an edit of an instrument under four eyes."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from instruments.models import AboutInstrument, Instrument, TermsUpdate
from instruments.models.master import InstrumentQuerySet
from instruments.models.notices import InstrumentNotice
from instruments.published_terms import has_unpublished_terms
from journal.actions.approve import submit
from journal.actions.draft import save_draft
from journal.actors import Actor
from journal.models import Announcement
from journal.registry import KINDS


def entries_publishing(instruments: InstrumentQuerySet) -> Iterator[QuerySet[Any]]:
    """Any entry publishes a secret instrument. Of a public one, only the terms can change, which few entries print."""
    secret = instruments.exclude(pk__in=instruments.public())
    for model in (kind.model for kind in KINDS.values() if issubclass(kind.model, AboutInstrument)):
        named = instruments if issubclass(model, InstrumentNotice | TermsUpdate) else secret
        yield model._default_manager.filter(
            exchange__in=named.values("exchange"), isin__in=named.values("isin")
        )


@transaction.atomic
def submit_terms(instrument: Instrument, actor: Actor) -> Announcement | None:
    """The update that now awaits approval, if the public sees other terms."""
    if not has_unpublished_terms(instrument):
        return None
    about = {"exchange": instrument.exchange, "isin": instrument.isin}
    waiting = TermsUpdate.objects.unreleased().filter(**about, replaces=None).first()
    submit([update := waiting or save_draft(TermsUpdate(**about), actor)], actor)
    return update
