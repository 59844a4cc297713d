"""What a person should know where a release does not do to status what its words suggest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _

from instruments import timeline
from instruments.effects import shown
from instruments.timeline import ACTIVE, DELISTED, DELISTING, LISTING, RESUMPTION, SUSPENDED, Fact, Period
from journal.errors import Caution
from journal.models import Record

#: The code of the caution that an instrument is only taken as listed.
IMPLIED_LISTING = "implied-listing"
#: A resumption that is entered later than this rewrites what readers were told.
LATE = timedelta(minutes=15)


def _at(periods: list[Period], moment: datetime) -> str:
    return next((period.status for period in reversed(periods) if period.valid_from <= moment), "")


def _before(periods: list[Period], moment: datetime) -> Period | None:
    return next((period for period in reversed(periods) if period.valid_from < moment), None)


def _idle(facts: list[Fact], periods: list[Period]) -> dict[tuple[int, str], Fact]:
    """The listings and delistings that change nothing, by sequence and the status that they find."""
    found, ends = {}, set()
    last_days = {fact.at for fact in facts if fact.type == DELISTING}
    for fact in sorted(facts, key=lambda fact: fact.sequence):
        if fact.type not in (LISTING, DELISTING) or not (before := _before(periods, fact.at)):
            continue
        if fact.type == DELISTING:
            is_idle = before.status == DELISTED or fact.at in ends
            ends.add(fact.at)
        else:
            is_idle = before.status in (ACTIVE, SUSPENDED) and fact.at not in last_days
            is_idle = is_idle and timeline.is_first_listing(fact, before.segment)
        if is_idle:
            found[fact.sequence, before.status] = fact
    return found


@dataclass
class StatusChange:
    """One instrument on one venue: the facts that stand with `record`, and the periods before and after it."""

    record: Record
    names: dict[str, str]
    facts: list[Fact]
    old: list[Period]
    new: list[Period]
    close_of: Callable[[date], datetime]

    def _say(self, message: str, code: str, **moments: datetime) -> Caution:
        times = {name: shown(moment, self.record.announcement) for name, moment in moments.items()}
        return Caution(message % (self.names | times), code)

    def cautions(self) -> Iterator[Caution]:
        if timeline.is_implied(self.new) and not timeline.is_implied(self.old):
            message = _(
                "No earlier listing of %(isin)s on %(venue)s is known. It is taken as listed there before."
            )
            yield self._say(message, IMPLIED_LISTING)
        for fact in self.facts:
            if fact.sequence == self.record.sequence and fact.data.get("is_increase"):
                yield from self._of_increase(fact)
        if len(self.facts) > 1:
            earlier = [fact for fact in self.facts if fact.sequence != self.record.sequence]
            for fact in self.facts:
                if fact.sequence == self.record.sequence:
                    yield from self._of_own(fact, earlier)
            yield from self._of_listings(earlier)

    def _of_increase(self, fact: Fact) -> Iterator[Caution]:
        before = _before(self.new, fact.at)
        if not before or before.status == timeline.NOT_LISTED:
            message = _(
                "No listing of %(isin)s on %(venue)s is known before this increase. It trades from %(at)s."
            )
            yield self._say(message, "increase-unlisted", at=fact.at)
        elif before.segment not in ("", fact.data["segment"]):
            yield self._say(
                _("This increase moves %(isin)s on %(venue)s into another segment."), "increase-moves"
            )

    def _of_own(self, fact: Fact, earlier: list[Fact]) -> Iterator[Caution]:
        status, before = _at(self.new, fact.at), _before(self.new, fact.at)
        if fact.type in (LISTING, RESUMPTION) and status == SUSPENDED:
            yield self._say(
                _("%(isin)s stays suspended on %(venue)s under another suspension."), "still-suspended"
            )
        elif fact.type not in (LISTING, DELISTING) and status == DELISTED:
            yield self._say(_("%(isin)s is already delisted on %(venue)s by then."), "already-delisted")
        elif fact.type == LISTING and status == ACTIVE and before and before.status == DELISTED:
            yield self._say(_("%(isin)s was delisted on %(venue)s and is listed there again."), "relisted")
        if fact.type != RESUMPTION:
            return
        halts = timeline.halts(earlier, self.close_of)
        end = next((halt.end for halt in halts if halt.fact.thread == fact.data["suspension"]), None)
        if end and end < fact.at:
            message = _(
                "The suspension of %(isin)s on %(venue)s had its end at %(end)s. This prolongs it to %(at)s."
            )
            yield self._say(message, "prolonged", end=end, at=fact.at)
        elif fact.at < self.record.released_at - LATE and (_at(self.old, fact.at), status) == (
            SUSPENDED,
            ACTIVE,
        ):
            message = _(
                "%(isin)s has been reported as suspended on %(venue)s. This says afterwards that it was not from %(at)s on."
            )
            yield self._say(message, "backdated", at=fact.at)

    def _of_listings(self, earlier: list[Fact]) -> Iterator[Caution]:
        known = _idle(earlier, self.old)
        for fact in (fact for key, fact in _idle(self.facts, self.new).items() if key not in known):
            if fact.type == DELISTING:
                message = _(
                    "%(isin)s is already delisted on %(venue)s when its delisting of %(at)s takes effect."
                )
                yield self._say(message, "already-delisted", at=fact.at)
            else:
                message = _(
                    "%(isin)s counts as listed on %(venue)s before its listing of %(at)s, and trades unless it is suspended."
                )
                yield self._say(message, "already-listed", at=fact.at)
        outranked = timeline.outranked_stock(earlier)
        for fact in timeline.outranked_stock(self.facts):
            if fact not in outranked and _at(self.new, fact.at) not in (ACTIVE, SUSPENDED):
                message = _(
                    "The opening stock lists %(isin)s on %(venue)s from %(at)s. "
                    "An announcement says otherwise, and counts: it does not trade then."
                )
                yield self._say(message, "stock-outranked", at=fact.at)
