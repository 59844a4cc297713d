"""The day on which an entry is announced. The editions decide it, and they lie above the journal."""

from collections.abc import Callable
from datetime import date, datetime

from journal.view import JournalView

Rule = Callable[[JournalView, date | None, datetime], date]

_rules: list[Rule] = []


def register(rule: Rule) -> Rule:
    """Set the one rule. The editions app does so at start-up."""
    _rules[:] = [rule]
    return rule


def announcement_day(journal: JournalView, wanted: date | None, now: datetime) -> date:
    """The day an entry released at `now` is announced on. Refuses a day whose edition is closed."""
    return _rules[0](journal, wanted, now)
