"""Keeps a release from leaving a venue without hours."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from calendar_app.calendar import HOURS
from calendar_app.loading import load_calendar
from journal.errors import Caution, Refusal
from journal.projections import Change, Projection, register


@register
class HoursStay(Projection):
    position = 10

    def apply(self, change: Change) -> Iterator[Caution]:
        for effect in change.retired:
            venue = effect.data.get("venue", "")
            if effect.type == HOURS and not load_calendar(change.exchange).usual_hours(venue, date.min):
                raise Refusal(
                    _("%(venue)s would be left without its opening hours. Announce new hours instead.")
                    % {"venue": change.exchange.venue(venue)}
                )
        yield from ()
