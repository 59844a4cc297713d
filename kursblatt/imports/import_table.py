"""Import a table: every row goes through the same drafts and the same release as an entry at the desk."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from journal.actions.draft import save_draft
from journal.actions.release import announcement_day, preview, release
from journal.actors import Actor
from journal.batches import batches
from journal.errors import NotAllowed, Refusal
from journal.models import Announcement, Exchange, Line
from journal.registry import typed
from journal.tables.declaration import Row, Table
from kursblatt.imports.layout import DataLine, find_layout
from kursblatt.imports.reading import Sheet
from kursblatt.imports.report import FAULTY, NEW, UNCHANGED, Finding, Report, RowResult
from kursblatt.imports.rows import RowReader

LINES_PER_ANNOUNCEMENT = 500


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
    exchange: Exchange,
    sheet: Sheet,
    options: Options,
    actor: Actor,
    now: datetime | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Report:
    """One transaction. A fault of the whole file raises `Refusal`; faulty rows stand in the report.

    `progress` is told how many rows are done, and of how many.
    """
    layout = find_layout(sheet, exchange, options.kind)
    with transaction.atomic():
        exchange.lock()
        day = announcement_day(exchange, options.day, now or timezone.now())
        reader = RowReader(layout, exchange, day, options.venue, options.segment)
        skipped = [Finding(line.number, line.text[:80]) for line in layout.skipped]
        report = Report(layout.header.kind, day, notes=reader.notes(), skipped_text=skipped)
        if not layout.data:
            report.notes.append(Finding(None, _("The table has no rows.")))
        run = _Run(layout.header.table, reader, options, actor, now)
        for batch in batches(layout.data, LINES_PER_ANNOUNCEMENT):
            for data in batch:
                report.rows.append(run.take(data))
                if progress:
                    progress(len(report.rows), len(layout.data))
            report.notes += run.store_lines()
        report.is_refused = bool(report.errors) and not options.skip_invalid
        if report.created or report.released:
            actor.log(
                "import", exchange, f"{report.kind}: {report.created} created, {report.released} released"
            )
        transaction.set_rollback(report.is_refused or options.dry_run)
    return report


class _Run:
    def __init__(
        self, table: Table[Any], reader: RowReader, options: Options, actor: Actor, now: datetime | None
    ) -> None:
        self.table, self.reader, self.options, self.actor, self.now = table, reader, options, actor, now
        #: For a table whose rows are lines of one announcement: those not stored yet, and all so far by ISIN.
        self.waiting: list[tuple[Row, Line, RowResult]] = []
        self.seen: dict[str, Row] = {}

    def take(self, data: DataLine) -> RowResult:
        try:
            with transaction.atomic():
                return self._take(self.reader.row(data))
        except NotAllowed:
            raise
        except Refusal as refusal:
            return RowResult(data.line.number, FAULTY, str(refusal), getattr(refusal, "column", ""))

    def _take(self, row: Row) -> RowResult:
        outcome = self.table.read(row)
        result = RowResult(
            row.line, NEW if outcome.new else UNCHANGED, warnings=list(dict.fromkeys(outcome.notes))
        )
        if self.table.is_fallback and (first := self.seen.setdefault(row["isin"].upper(), row)) is not row:
            if first.cells | {"isin": ""} != row.cells | {"isin": ""} or first.venues != row.venues:
                raise Refusal(_("Line %(line)s gives other values for the same ISIN.") % {"line": first.line})
            return result
        if outcome.line:
            result.state = NEW
            self.waiting.append((row, outcome.line, result))
        found = [typed(draft) for draft in outcome.drafts]
        self._store(found, outcome.new, [result], result.warnings)
        return result

    def store_lines(self) -> list[Finding]:
        if not self.waiting:
            return []
        rows, lines, results = zip(*self.waiting, strict=True)
        self.waiting, warnings = [], list[str]()
        self._store([], [self.table.entry(rows[0])], results, warnings, lines)
        return [Finding(None, warning) for warning in warnings]

    def _store(
        self,
        found: list[Announcement],
        new: list[Announcement],
        results: Iterable[RowResult],
        warnings: list[str],
        lines: Iterable[Line] = (),
    ) -> None:
        options, drafts = self.options, [*found, *new]
        for entry in drafts if options.release else new:
            entry.announced_on = self.reader.day if options.release else options.day
            save_draft(entry, self.actor, lines)
        # A draft is tried as well, so that its faults and warnings show now and not at its release.
        tried = (
            release(drafts, self.actor, self.now) if options.release else preview(new, self.actor, self.now)
        )
        warnings += dict.fromkeys(caution.message for each in tried for caution in each.cautions)
        for result in results:
            result.drafts, result.is_released = (
                [entry.pk for entry in drafts],
                options.release and bool(drafts),
            )
