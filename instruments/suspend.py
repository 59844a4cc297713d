"""Suspend or resume in one step: released at once by surveillance, put up for approval by anyone else."""

from django.utils import timezone

from instruments.books import Books
from instruments.models import Suspension
from journal.actions.enter import enter
from journal.actions.release import draft_step, may_release_alone, release_step
from journal.actors import Actor
from journal.models import Announcement, Exchange, Record
from journal.view import JournalView


def release_or_submit(entry: Announcement, actor: Actor, is_confirmed: bool) -> Record | None:
    """The record, or None if the entry awaits approval. Warnings raise `Unconfirmed`, and nothing is stored."""
    is_alone = may_release_alone(entry, actor)
    step = release_step(entry, actor, alone=True) if is_alone else draft_step(entry, actor, submit=True)
    (entered,) = enter([step], actor, is_confirmed=is_confirmed)
    return entry.exchange.records.get(sequence=entered.sequence) if entered.sequence else None


def suspend_now(
    exchange: Exchange, isin: str, venues: list[str], reason: str, actor: Actor, is_confirmed: bool
) -> Record | None:
    """Until further notice. A venue where the instrument is neither listed nor about to be is left out."""
    listed = Books(JournalView(exchange)).listed_venues(isin, timezone.now())
    chosen = [venue for venue in venues if venue in listed] or venues
    return release_or_submit(
        Suspension(exchange=exchange, isin=isin, venues=chosen, reason=reason), actor, is_confirmed
    )
