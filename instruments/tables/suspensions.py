"""The tables of suspensions and of evening suspensions."""

import re
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _

from calendar_app.loading import load_calendar
from instruments import timeline
from instruments.effects import shown
from instruments.models import EveningSuspension, Resumption, Suspension
from instruments.tables.common import ISIN, NAME, REASON, instrument_fields
from journal.clock import day_of, from_iso
from journal.errors import Refusal
from journal.models import Effect
from journal.tables.declaration import Column, Outcome, Row, Table, differs
from journal.tables.values import read_date, read_moment

_OPEN_ENDED = r"b\.? ?a\.? ?w\.?|bis auf weiteres|until further notice"
_SPAN = re.compile(
    rf"(?P<start>.+?)(?:,? ?\(?(?:{_OPEN_ENDED})\)?|,? (?:bis|until) (?:zum )?(?P<end>.+))?", re.IGNORECASE
)
_CLOSE = re.compile(
    r"(?P<day>.+?),? ?\(?(?:Börsenschluss|Börsenschluß|Handelsschluss|close)\)?", re.IGNORECASE
)
_NOTHING = re.compile(rf"[-–—]*|{_OPEN_ENDED}", re.IGNORECASE)


def _minute(moment: datetime | None) -> datetime | None:
    """Tables give minutes; the desk also stores the seconds."""
    return moment and moment.replace(second=0, microsecond=0)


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

    def entry(self, row: Row) -> Suspension:
        entry = Suspension(**instrument_fields(row), reason=row["reason"])
        entry.starts_at, entry.until_close_on, entry.resumes_at = row.read("span", self._span, row)
        if not _NOTHING.fullmatch(row["resumes_at"]):
            entry.resumes_at = row.read("resumes_at", read_moment, row.day, row.exchange.zone)
        if entry.resumes_at and entry.resumes_at <= entry.starts_at:
            with row.blaming("resumes_at"):
                raise Refusal(
                    _("The resumption (%(end)s) must come after the suspension (%(start)s).")
                    % {"end": shown(entry.resumes_at, entry), "start": shown(entry.starts_at, entry)}
                )
        return entry

    def _span(self, text: str, row: Row) -> tuple[datetime, date | None, datetime | None]:
        match, zone = _SPAN.fullmatch(text), row.exchange.zone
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

    def read(self, row: Row) -> Outcome:
        """A suspension is known by ISIN, venue and start. One that has gained a resumption is resumed."""
        entry, outcome = self.entry(row), Outcome()
        start = _minute(entry.starts_at)
        history = list(
            row.exchange.effects.filter(key=entry.isin, type__in=(timeline.SUSPENSION, timeline.RESUMPTION))
            .select_related("record__replaced_by")
            .order_by("sequence")
        )
        left, to_resume = [], dict[int, list[Effect]]()
        for venue in entry.venues:
            here = [effect for effect in history if effect.data["venue"] == venue]
            halts = [effect for effect in here if effect.type == timeline.SUSPENSION]
            same = [effect for effect in halts if _minute(from_iso(effect.data["at"])) == start]
            if not same:
                left.append(venue)
            elif halt := self._to_resume(entry, same, halts, here, outcome):
                to_resume.setdefault(halt.sequence, []).append(halt)
        for halts in to_resume.values():
            self._resume(entry, halts, outcome)
        if left := self._not_drafted(entry, left, outcome):
            entry.venues = left
            outcome.new.append(entry)
        return outcome

    def _to_resume(
        self, entry: Suspension, same: list[Effect], halts: list[Effect], here: list[Effect], outcome: Outcome
    ) -> Effect | None:
        """The known suspension on one venue, if the row gives it a resumption that it lacks."""
        known = next((effect for effect in same if not effect.record.successor), same[-1])
        if known.record.successor:
            outcome.note_replaced(known.sequence)
        elif entry.until_close_on and entry.until_close_on != known.day:
            raise differs(known.record.announcement, _("until the close of"))
        standing = [e for e in halts if e.thread == known.thread and not e.record.successor]
        resumptions = [effect for effect in here if effect.data.get("suspension") == known.thread]
        current = next((effect for effect in resumptions if not effect.record.successor), None)
        if not standing:
            return None
        if entry.resumes_at is None:
            if not entry.until_close_on and (current or standing[0].day or standing[0].data["resumes_at"]):
                outcome.notes.append(
                    _("The row is open-ended, but announcement %(number)s ends this suspension. That stays.")
                    % {"number": (current or standing[0]).sequence}
                )
            return None
        said = {_minute(from_iso(e.data["at"])): e for e in resumptions}
        said |= {_minute(from_iso(e.data["resumes_at"])): e for e in same if e.data["resumes_at"]}
        if repeated := said.get(_minute(entry.resumes_at)):
            if repeated.record.successor and repeated is not known:
                outcome.note_replaced(repeated.sequence)
            return None
        if current or standing[0].data["resumes_at"]:
            raise differs((current or standing[0]).record.announcement, _("resumption"))
        return standing[0]

    def _resume(self, entry: Suspension, halts: list[Effect], outcome: Outcome) -> None:
        venues = [halt.data["venue"] for halt in halts]
        drafts = Resumption.objects.filter(
            exchange=entry.exchange, lifts__thread=halts[0].thread, record=None, replaces=None
        )
        for draft in drafts.filter(resumes_at=entry.resumes_at):
            if set(draft.venues) <= set(venues):
                venues = [venue for venue in venues if venue not in draft.venues]
                outcome.drafts.append(draft)
        if venues:
            outcome.new.append(
                Resumption(
                    exchange=entry.exchange,
                    lifts=halts[0].record,
                    venues=venues,
                    resumes_at=entry.resumes_at,
                )
            )

    def _not_drafted(self, entry: Suspension, venues: list[str], outcome: Outcome) -> list[str]:
        start = _minute(entry.starts_at)
        assert start is not None
        drafts = Suspension.objects.filter(
            exchange=entry.exchange,
            isin=entry.isin,
            starts_at__gte=start,
            starts_at__lt=start + timedelta(minutes=1),
            record=None,
            replaces=None,
        )
        for draft in drafts:
            if not set(draft.venues) & set(venues):
                continue
            if draft.until_close_on != entry.until_close_on:
                raise differs(draft, _("until the close of"))
            if entry.resumes_at and not draft.resumes_at and set(draft.venues) <= set(venues):
                draft.resumes_at = entry.resumes_at
                outcome.new.append(draft)
            elif _minute(draft.resumes_at) != _minute(entry.resumes_at):
                raise differs(draft, _("resumption"))
            else:
                outcome.drafts.append(draft)
            venues = [venue for venue in venues if venue not in draft.venues]
        return venues


class EveningSuspensionsTable(Table[EveningSuspension]):
    columns = (Column("suspended_on", ("Datum", "Date", "Handelstag")), ISIN, NAME, REASON)
    has_venue_columns = False
    knows_its_venues = True
    identity = ("isin", "suspended_on")

    def entry(self, row: Row) -> EveningSuspension:
        day, calendar = row.date("suspended_on"), load_calendar(row.exchange)
        row.venues = row.venues or [
            venue
            for venue in row.exchange.venues_by_code
            if calendar.evening_time(venue, day, "suspensions_from")
        ]
        if not row.venues:
            raise Refusal(_("No venue of %(exchange)s has evening suspensions.") % {"exchange": row.exchange})
        return EveningSuspension(**instrument_fields(row), suspended_on=day, reason=row["reason"])
