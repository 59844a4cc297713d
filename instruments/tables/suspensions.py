"""The tables of suspensions and of evening suspensions."""

import re
from datetime import date, datetime

from django.utils.translation import gettext as _

from calendar_app.loader import calendar_of
from instruments import effects
from instruments.models import EveningSuspension, Suspension
from instruments.tables.common import ISIN, NAME, REASON, instrument_fields
from instruments.tables.known_suspensions import SuspensionComparison
from journal.clock import day_of
from journal.errors import Refusal
from journal.phrases import in_message
from journal.tables.declaration import Column, Row, Table
from journal.tables.values import read_date, read_moment

_OPEN_ENDED = r"b\.? ?a\.? ?w\.?|bis auf weiteres|until further notice"
_SPAN = re.compile(
    rf"(?P<start>.+?)(?:,? ?\(?(?:{_OPEN_ENDED})\)?|,? (?:bis|until) (?:zum )?(?P<end>.+))?", re.IGNORECASE
)
_CLOSE = re.compile(
    r"(?P<day>.+?),? ?\(?(?:Börsenschluss|Börsenschluß|Handelsschluss|close)\)?", re.IGNORECASE
)
_NOTHING = re.compile(rf"[-–—]*|{_OPEN_ENDED}", re.IGNORECASE)


class SuspensionsTable(Table[Suspension]):
    columns = (
        NAME,
        ISIN,
        Column(
            "span",
            ("Aussetzung / Uhrzeit", "Aussetzung", "Suspension / time", "Suspension", "Suspended from"),
            example="09.05.2018 / 09:30 b.a.w.\n09.05.2018 / 09:30 bis 10.05.2018 (Börsenschluss)",
        ),
        Column(
            "resumes_at",
            ("Wiederaufnahme / Uhrzeit", "Wiederaufnahme", "Resumption / time", "Resumption"),
            example="11.05.2018 / 09:00",
            required=False,
        ),
        REASON,
    )
    comparison = SuspensionComparison
    also_makes = ("resumptions",)

    def can_bind(self, entry: Suspension) -> bool:
        assert entry.starts_at is not None
        closed = effects.closed_before(entry, entry.starts_at, entry.until_close_on)
        return bool(entry.resumes_at) or len(closed) < len(entry.venues)

    def entry(self, row: Row) -> Suspension:
        entry = Suspension(**instrument_fields(row), reason=row["reason"])
        entry.starts_at, entry.until_close_on, entry.resumes_at = row.read("span", self._span, row)
        if not _NOTHING.fullmatch(row["resumes_at"]):
            entry.resumes_at = row.read("resumes_at", read_moment, row.day, row.exchange.zone)
        if entry.resumes_at and entry.resumes_at <= entry.starts_at:
            with row.blaming("resumes_at"):
                raise Refusal(
                    _("The resumption (%(end)s) must come after the suspension (%(start)s).")
                    % {
                        "end": in_message(entry.resumes_at, row.exchange),
                        "start": in_message(entry.starts_at, row.exchange),
                    }
                )
        return entry

    def _span(self, text: str, row: Row) -> tuple[datetime, date | None, datetime | None]:
        match = _SPAN.fullmatch(text)
        zone = row.exchange.zone
        assert match is not None
        start = read_moment(match["start"], row.day, zone)
        if not match["end"]:
            return start, None, None
        if close := _CLOSE.fullmatch(match["end"]):
            last_day = read_date(close["day"], row.day)
            if last_day < day_of(start, zone):
                raise Refusal(_("The suspension would end before it begins."))
            return start, last_day, None
        return start, None, read_moment(match["end"], row.day, zone)


class EveningSuspensionsTable(Table[EveningSuspension]):
    columns = (Column("suspended_on", ("Datum", "Date", "Handelstag")), ISIN, NAME, REASON)
    has_venue_columns = False
    knows_its_venues = True
    identity = ("isin", "suspended_on")

    def can_bind(self, entry: EveningSuspension) -> bool:
        return len(effects.without_evening(entry, entry.suspended_on)) < len(entry.venues)

    def entry(self, row: Row) -> EveningSuspension:
        day = row.date("suspended_on")
        calendar = calendar_of(row.journal)
        venues = row.venues or [
            venue for venue in row.exchange.venues_by_code if calendar.evening_start(venue, day)
        ]
        if not venues:
            raise Refusal(_("No venue of %(exchange)s has evening suspensions.") % {"exchange": row.exchange})
        return EveningSuspension(**instrument_fields(row, venues), suspended_on=day, reason=row["reason"])
