"""Notice each change of status, whether a release brings it or the clock."""

import heapq
from collections.abc import Iterable
from datetime import datetime

from instruments.answers import NEVER_LISTED, Status
from instruments.timeline import Period
from kursblatt.engine.book import Book


class Watch:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._told: dict[str, Period] = {}
        self._alarms: list[tuple[datetime, str]] = []

    def changes(self, isins: Iterable[str] | None, now: datetime) -> list[Status]:
        """Look at these instruments, or at all, and at those whose period has run out."""
        looked_at = set(self._told.keys() | self.book.entries.keys() if isins is None else isins)
        while self._alarms and self._alarms[0][0] <= now:
            looked_at.add(heapq.heappop(self._alarms)[1])
        return [self.book.status(isin, now) for isin in sorted(looked_at) if self.look(isin, now)]

    def look(self, isin: str, now: datetime) -> bool:
        """Whether the status differs from the last look, or has been another in between."""
        before, period = self._told.get(isin, NEVER_LISTED), self.book.period(isin, now)
        self._told[isin] = period
        if period.valid_to and period.valid_to != before.valid_to:
            heapq.heappush(self._alarms, (period.valid_to, isin))
        return period.status != before.status or period.since > before.since
