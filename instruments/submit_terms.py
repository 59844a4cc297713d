"""Bring an edit of a bond's terms under four eyes."""

from django.db import transaction

from instruments.models import Instrument, TermsUpdate
from instruments.models.notices import InstrumentNotice
from instruments.published_terms import has_unpublished_terms
from journal.actions.approve import submit
from journal.actions.draft import save_draft
from journal.actors import Actor
from journal.models import Announcement, Stage
from journal.registry import KINDS


@transaction.atomic
def submit_terms(instrument: Instrument, actor: Actor) -> Announcement | None:
    """The editor becomes an author of each draft that would publish the terms, and so cannot approve it.

    Returns the update that now awaits approval, if the public sees other terms.
    """
    models = [kind.model for kind in KINDS.values() if issubclass(kind.model, InstrumentNotice | TermsUpdate)]
    update: Announcement | None = None
    for model in models:
        drafts = model.objects.unreleased().filter(exchange=instrument.exchange, isin=instrument.isin)
        for draft in drafts.select_for_update(no_key=True):
            was_submitted = draft.stage in (Stage.SUBMITTED, Stage.SCHEDULED)
            save_draft(draft, actor)
            if was_submitted:
                submit([draft], actor)
            if model is TermsUpdate and not draft.replaces_id:
                update = draft
    if not has_unpublished_terms(instrument):
        return None
    update = update or save_draft(TermsUpdate(exchange=instrument.exchange, isin=instrument.isin), actor)
    submit([update], actor)
    return update
