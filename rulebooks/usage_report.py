"""Apply a day's usage rule, with each member's own terms, to their tallies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from calendar_app.loader import load_calendar
from journal.errors import Refusal
from journal.models import Exchange
from rulebooks.loader import load_rules
from rulebooks.models import MemberTerms
from rulebooks.rules.usage import Tally, UsageLimits


def _format_ratio(ratio: Decimal | None) -> str | None:
    return None if ratio is None else f"{ratio:.2f}"


class Assessment:
    """Go through `ratios` first; `fees` then has every member's total."""

    def __init__(self, exchange: Exchange, day: date) -> None:
        """The rule that counts is the one in force when the day's trading ends."""
        calendar = load_calendar(exchange)
        venues = list(exchange.venues_by_code.values())
        close = max(calendar.close_of(venue.code, day) for venue in venues)
        if (rule := load_rules(venues[0]).get(UsageLimits, close - timedelta(microseconds=1))) is None:
            raise Refusal(
                _("No order-to-trade ratios or usage fee are announced for %(day)s.") % {"day": day}
            )
        self.limits = rule.parameters
        self.own_limits: dict[str, UsageLimits] = {}
        self.waived = set()
        terms = MemberTerms.objects.filter(
            Q(valid_until=None) | Q(valid_until__gte=day), exchange=exchange, valid_from__lte=day
        )
        for each in terms:
            limits = self.own_limits.get(each.member, self.limits)
            raised = {
                name: max(getattr(limits, name), getattr(each, name) or 0)
                for name in ("count_limit", "volume_limit")
            }
            self.own_limits[each.member] = replace(limits, **raised)
            if each.fee_waived:
                self.waived.add(each.member)
        self.totals: dict[str, Tally] = defaultdict(Tally)

    def ratios(self, tallies: Iterable[tuple[tuple[str, str, str], Tally]]) -> Iterator[dict[str, Any]]:
        for (member, venue, isin), tally in tallies:
            self.totals[member].add(tally)
            count, volume, breach = self.own_limits.get(member, self.limits).ratios(tally)
            yield {
                "member": member,
                "venue": venue,
                "isin": isin,
                "count_ratio": _format_ratio(count),
                "volume_ratio": _format_ratio(volume),
                "breach": breach,
            }

    def fees(self) -> Iterator[dict[str, Any]]:
        for member, tally in self.totals.items():
            fee = self.limits.fee(tally, member in self.waived)
            yield {
                "member": member,
                "events": fee.events,
                "allowed": fee.allowed,
                "fee": str(fee.amount),
                "waived": member in self.waived,
            }
