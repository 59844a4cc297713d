"""Keeps a release from leaving a venue without hours, and the stored sessions equal to the calendar."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from calendar_app.calendar import CLOSURE, DAY, HOURS
from calendar_app.loading import load_calendar
from calendar_app.spans import extend_spans, restate_spans, wrong_days
from journal.errors import Caution, Refusal
from journal.models import Exchange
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


@register
class Sessions(Projection):
    position = 17

    def apply(self, change: Change) -> Iterable[Caution]:
        if effects := change.touching(HOURS, DAY, CLOSURE):
            restate_spans(change.exchange, effects)
            extend_spans(change.exchange, change.record.released_at)
        return ()

    def verify(self, exchange: Exchange, head: int) -> Iterator[str]:
        for venue in exchange.venues.all():
            if wrong_days(venue, load_calendar(exchange)) == []:
                continue
            # The rows keep no history, so a release may have come between. Look again with none running.
            with transaction.atomic():
                exchange.lock()
                days = wrong_days(venue, load_calendar(exchange))
            if days is None:
                yield f"the sessions of {venue.code} are missing"
            elif days:
                yield f"the sessions of {venue.code} differ from the journal on {len(days)} day(s), first on {days[0]}"
