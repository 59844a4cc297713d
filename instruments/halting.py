"""Suspend or resume in one step: released at once by surveillance, put up for approval by anyone else."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from instruments import timeline
from instruments.models import Suspension
from instruments.status import status_by_venue
from journal.actions.approve import submit
from journal.actions.draft import save_draft
from journal.actions.release import may_release_alone, preview, release
from journal.actors import Actor
from journal.errors import Caution, Unconfirmed
from journal.models import Announcement, Exchange, Record


@transaction.atomic
def put_through(
    entry: Announcement, actor: Actor, is_confirmed: bool, cautions: tuple[Caution, ...] = ()
) -> Record | None:
    """The record, or None if the entry awaits approval. Warnings raise `Unconfirmed`, and nothing is stored."""
    draft, is_alone = save_draft(entry, actor), may_release_alone(entry, actor)
    (outcome,) = release([draft], actor, alone=True) if is_alone else preview([draft], actor)
    if (cautions or outcome.cautions) and not is_confirmed:
        raise Unconfirmed([*cautions, *outcome.cautions])
    if not is_alone:
        submit([draft], actor)
    return outcome.record if is_alone else None


@transaction.atomic
def suspend_now(
    exchange: Exchange, isin: str, venues: list[str], reason: str, actor: Actor, is_confirmed: bool
) -> Record | None:
    """Until further notice. A venue where the instrument is neither listed nor about to be is left out."""
    exchange.lock()
    periods = status_by_venue(exchange, [isin], timezone.now())[isin]
    live = [
        code
        for code in venues
        if code in periods and (periods[code].status != timeline.DELISTED or periods[code].until)
    ]
    # A second suspension would stay when the first is lifted, so a double click must not make one.
    again = tuple(
        Caution(
            _("%(isin)s is already suspended on %(venue)s.") % {"isin": isin, "venue": exchange.venue(code)}
        )
        for code in live
        if periods[code].status == timeline.SUSPENDED and periods[code].until is None
    )
    return put_through(
        Suspension(exchange=exchange, isin=isin, venues=live or venues, reason=reason),
        actor,
        is_confirmed,
        again,
    )
