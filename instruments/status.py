"""May this trade, at a moment, as known at a moment?"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from calendar_app.calendar import Calendar, Subject
from calendar_app.loading import load_calendar
from instruments import timeline
from instruments.models import Instrument, StatusPeriod
from journal.clock import BEGINNING
from journal.models import Exchange, Venue


@dataclass(frozen=True)
class Status:
    isin: str
    venue: str
    at: datetime
    status: str
    market_open: bool
    since: datetime | None
    until: datetime | None
    reason: str
    segment: str
    #: The sequence of the announcement that says so.
    announcement: int | None
    #: Where the journal ended for this answer.
    sequence: int

    @property
    def tradable(self) -> bool:
        return self.status == timeline.ACTIVE and self.market_open


def head_sequence(exchange: Exchange, known_at: datetime | None = None) -> int:
    head = exchange.records.only("sequence", "exchange").head(known_at)
    return head.sequence if head else 0


def with_master_data(periods: QuerySet[StatusPeriod], exchange: Exchange) -> QuerySet[Any]:
    """Adds each instrument's `name` and `asset_class`."""
    master = Instrument.objects.filter(exchange=exchange, isin=OuterRef("isin"))
    return periods.annotate(**{name: Subquery(master.values(name)) for name in ("name", "asset_class")})


def status_of(venue: Venue, isin: str, at: datetime, known_at: datetime | None = None) -> Status:
    """Every part is read as of one sequence, so a release in between cannot tear the answer."""
    sequence = head_sequence(venue.exchange, known_at)
    periods = venue.periods.filter(isin=isin).known(sequence).covering(at)
    row = with_master_data(periods, venue.exchange).first()
    row = row or StatusPeriod(isin=isin, status=timeline.NOT_LISTED, since=BEGINNING)
    return describe(row, venue.code, at, load_calendar(venue.exchange, sequence), sequence)


def subject_of(venue: Venue, isin: str, at: datetime) -> Subject:
    """The instrument with its class, and its segment at `at` or, if it is not listed yet, its first."""
    periods = (
        venue.periods.known().filter(isin=isin).exclude(status=timeline.NOT_LISTED).exclude(valid_to__lte=at)
    )
    segment = periods.order_by("valid_from").values_list("segment", flat=True).first()
    asset_class = (
        venue.exchange.instruments.public().filter(isin=isin).values_list("asset_class", flat=True).first()
    )
    return Subject(isin, asset_class or "", segment or "")


def describe(row: StatusPeriod, venue: str, at: datetime, calendar: Calendar, sequence: int) -> Status:
    subject = Subject(row.isin, getattr(row, "asset_class", "") or "", row.segment)
    return Status(
        isin=row.isin,
        venue=venue,
        at=at,
        status=row.status,
        market_open=calendar.is_open(venue, at, subject),
        since=None if row.since == BEGINNING else row.since,
        until=row.until,
        reason=row.reason,
        segment=row.segment,
        announcement=row.sequence,
        sequence=sequence,
    )


def running_suspensions(exchange: Exchange, at: datetime) -> list[dict[str, Any]]:
    """What is suspended, the latest first; one row where several venues share cause and times."""
    names = {venue.pk: venue.name for venue in exchange.venues_by_code.values()}
    periods = StatusPeriod.objects.known().filter(venue__in=names, status=timeline.SUSPENDED).covering(at)
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    fields = ("isin", "name", "since", "until", "reason", "sequence")
    for row in (
        with_master_data(periods, exchange).order_by("-since", "isin", "venue").values("venue", *fields)
    ):
        key = tuple(row[field] for field in fields)
        rows.setdefault(key, {**row, "venues": []})["venues"].append(names[row["venue"]])
    return list(rows.values())
