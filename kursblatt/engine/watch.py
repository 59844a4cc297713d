"""Notice each change of status, whether a release brings it or the clock."""

import heapq
from collections.abc import Iterable
from datetime import datetime

from instruments.answers import NEVER_LISTED
from instruments.timeline import Period
from kursblatt.engine.book import Book

#: The instruments in one round of looking, during which the gate's lock is held.
ROUND = 250


class Watch:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._last_seen: dict[str, Period] = {}
        #: A heap of the moments at which a period ends, each with its ISIN.
        self._alarms: list[tuple[datetime, str]] = []
        self._touched: list[list[str]] = []

    def add_touched(self, rounds: Iterable[list[str]]) -> None:
        """Have these instruments looked at, at most `ROUND` to a list."""
        self._touched.extend(rounds)

    def next_changes(self, now: datetime) -> list[str]:
        """The ISINs whose status changed, of up to `ROUND` that a release touched and `ROUND` whose period ended."""
        # The newest first, so that the callback for a suspension does not wait behind a long list.
        isins = set(self._touched.pop()) if self._touched else set()
        for _ in range(ROUND):
            if not self._has_alarm(now):
                break
            isins.add(heapq.heappop(self._alarms)[1])
        return [isin for isin in sorted(isins) if self.look(isin, now)]

    def is_behind(self, now: datetime) -> bool:
        return bool(self._touched) or self._has_alarm(now)

    def _has_alarm(self, now: datetime) -> bool:
        return bool(self._alarms) and self._alarms[0][0] <= now

    def look(self, isin: str, now: datetime) -> bool:
        """Whether the status differs from the last look, or has been another in between."""
        before = self._last_seen.get(isin, NEVER_LISTED)
        period = self.book.period(isin, now)
        self._last_seen[isin] = period
        if period.valid_to and period.valid_to != before.valid_to:
            heapq.heappush(self._alarms, (period.valid_to, isin))
        return period.status != before.status or period.since > before.since
