"""Import a table: every row goes through the same drafts and the same release as an entry at the desk."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from journal.actions.draft import save_draft
from journal.actions.release import announcement_day, preview, release
from journal.actors import Actor
from journal.errors import NotAllowed, Refusal
from journal.models import Exchange
from journal.tables.declaration import Outcome
from kursblatt.imports.layout import find_layout
from kursblatt.imports.reading import Sheet
from kursblatt.imports.report import FAULTY, NEW, UNCHANGED, Finding, Report, RowResult
from kursblatt.imports.rows import RowReader


@dataclass(frozen=True)
class Options:
    kind: str = ""
    venue: str = ""
    segment: str = ""
    #: The announcement day. None: the next open edition.
    day: date | None = None
    release: bool = False
    skip_invalid: bool = False
    dry_run: bool = False


def import_table(
    exchange: Exchange, sheet: Sheet, options: Options, actor: Actor, now: datetime | None = None
) -> Report:
    """One transaction. A fault of the whole file raises `Refusal`; faulty rows stand in the report."""
    layout = find_layout(sheet, exchange, options.kind)
    with transaction.atomic():
        exchange.lock()
        day = announcement_day(exchange, options.day, now or timezone.now())
        reader = RowReader(layout, exchange, day, options.venue, options.segment)
        skipped = [Finding(line.number, line.text[:80]) for line in layout.skipped]
        report = Report(layout.header.kind.slug, day, notes=reader.notes(), skipped_text=skipped)
        if not layout.data:
            report.notes.append(Finding(None, _("The table has no rows.")))
        for data in layout.data:
            number = data.line.number
            try:
                with transaction.atomic():
                    outcome = layout.header.table.read(reader.row(data))
                    report.rows.append(_store(number, outcome, options, day, actor, now))
            except NotAllowed:
                raise
            except Refusal as refusal:
                report.rows.append(RowResult(number, FAULTY, str(refusal), getattr(refusal, "column", "")))
        report.is_refused = bool(report.errors) and not options.skip_invalid
        if report.created or report.released:
            actor.log(
                "import", exchange, f"{report.kind}: {report.created} created, {report.released} released"
            )
        transaction.set_rollback(report.is_refused or options.dry_run)
    return report


def _store(
    line: int, outcome: Outcome, options: Options, day: date, actor: Actor, now: datetime | None
) -> RowResult:
    drafts = [*outcome.drafts, *outcome.new]
    for entry in drafts if options.release else outcome.new:
        entry.announced_on = day if options.release else options.day
        save_draft(entry, actor)
    # A draft is tried as well, so that its faults and warnings show now and not at its release.
    released = release(drafts, actor, now) if options.release else preview(outcome.new, actor, now)
    return RowResult(
        line,
        NEW if outcome.new else UNCHANGED,
        warnings=list(
            dict.fromkeys([*outcome.notes, *(c.message for each in released for c in each.cautions)])
        ),
        drafts=[entry.pk for entry in drafts],
        is_released=options.release and bool(drafts),
    )
