"""Days and moments in ISO 8601, as other programs send them."""

import re
from datetime import date, datetime
from typing import Any

from journal.clock import FIRST_YEAR, LAST_YEAR
from journal.errors import Refusal
from journal.tables.values import localize


def _check_year(value: date, text: str) -> None:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise Refusal(f"“{text}” is not between the years {FIRST_YEAR} and {LAST_YEAR}.")


def iso_moment(text: str, zone: Any) -> datetime:
    """Read a moment. One without an offset is taken to be in `zone`."""
    # An offset's "+" that the client did not escape arrives as a space.
    normalized = re.sub(r"(?<=[T ]\d\d:\d\d)((?::\d\d(?:\.\d+)?)?) (\d\d:?\d\d)$", r"\1+\2", text.upper())
    try:
        # Python would read "2018-05-11+02:00" as two in the morning.
        if not re.match(r"\d{4}-?\d\d-?\d\d([T ]|$)", normalized):
            raise ValueError(text)
        moment = datetime.fromisoformat(normalized)
    except ValueError:
        raise Refusal(f"“{text}” is not an ISO 8601 moment, such as 2018-05-11T09:00:00+02:00.") from None
    _check_year(moment, text)
    return localize(moment, zone)


def iso_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise Refusal(f"“{text}” is not a date of the form 2018-05-11.") from None
    _check_year(day, text)
    return day
