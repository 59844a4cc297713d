"""A releasing import releases the drafts that its rows match, but never a text that is not in the file."""

import contextlib
import copy
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.models import Announcement
from journal.registry import kind_of, own_fields
from journal.tables.comparison import Outcome
from journal.validation import validate


def _further_texts(draft: Announcement, row_entry: Any) -> list[str]:
    """The labels of the draft's text fields that say something that is neither in the row nor public."""
    completed = copy.copy(row_entry)
    # Validation fills in the known name and issuer. A faulty row is reported elsewhere.
    with contextlib.suppress(Refusal):
        validate(completed)
    known = getattr(row_entry, "instrument", None)
    public = {"", *known, known.full_name} if known else {""}
    return [
        str(field.verbose_name)
        for field in own_fields(type(draft))
        if isinstance(field, models.CharField | models.TextField)
        and not field.choices
        and getattr(draft, field.name) not in (getattr(completed, field.name, ""), *public)
    ]


def hold_back_further_texts(outcome: Outcome, row_entry: Announcement) -> None:
    """Take such drafts out of the outcome. A halt must still bind, so there the row itself takes their place."""
    for draft in [each for each in outcome.drafts + outcome.new if each.pk is not None]:
        if not (labels := _further_texts(draft, row_entry)):
            continue
        outcome.drafts = [each for each in outcome.drafts if each is not draft]
        outcome.new = [each for each in outcome.new if each is not draft]
        message = _(
            "Draft %(number)s says the same, but its “%(what)s” is not in this file. The import does not release it."
        )
        outcome.notes.append(message % {"number": draft.pk, "what": labels[0]})
        if kind_of(draft).is_halt:
            own = copy.copy(row_entry)
            own.venues = draft.venue_codes
            own.shared_journal = None
            outcome.new.append(own)
