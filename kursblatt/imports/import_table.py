"""Import a table: every row goes through the same drafts and the same release as an entry at the desk."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from journal.actions.draft import save_draft
from journal.actions.release import announcement_day, preview, release
from journal.actors import Actor
from journal.batches import batches
from journal.errors import NotAllowed, Refusal
from journal.models import Announcement, Exchange
from journal.registry import typed
from journal.tables.declaration import Item, ListTable, Table
from kursblatt.imports.firds import Register, firds_layout
from kursblatt.imports.layout import DataLine, find_layout
from kursblatt.imports.reading import Sheet, clean
from kursblatt.imports.report import FAULTY, NEW, UNCHANGED, Finding, Report, RowResult
from kursblatt.imports.rows import RowReader

#: The first key of the PostgreSQL advisory lock under which an exchange's imports take turns.
IMPORT_LOCK = 4711

#: Is told how many rows are done, and of how many.
Progress = Callable[[int, int], None]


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
    #: By line number: the cells that count instead of the file's, or None to leave the line out.
    mends: dict[int, list[str] | None] = field(default_factory=dict)


def import_table(
    exchange: Exchange,
    source: Sheet | Register,
    options: Options,
    actor: Actor,
    now: datetime | None = None,
    progress: Progress = lambda _done, _total: None,
) -> Report:
    """One transaction. A fault of the whole file raises `Refusal`; faulty rows stand in the report."""
    layout = (
        find_layout(source, exchange, options.kind)
        if isinstance(source, Sheet)
        else firds_layout(source, exchange, options.kind)
    )
    if options.mends:
        layout.data = [
            _mended(data, options)
            for data in layout.data
            if options.mends.get(data.line.number, []) is not None
        ]
    with transaction.atomic():
        _take_turn(exchange, options.release)
        day = announcement_day(exchange, options.day, now or timezone.now())
        reader, table = RowReader(layout, exchange, day, options.venue, options.segment), layout.header.table
        skipped = [Finding(line.number, line.text[:80]) for line in layout.skipped]
        report = Report(layout.header.kind, day, notes=layout.notes + reader.notes(), skipped_text=skipped)
        report.header, report.batch = layout.header, uuid.uuid4().hex
        if not layout.data:
            report.notes.append(Finding(None, _("The table has no rows.")))
        run = (_ListRun if isinstance(table, ListTable) else _Run)(table, reader, report, options, actor, now)
        for batch in batches(layout.data, run.step):
            run.take(batch)
            progress(len(report.rows), len(layout.data))
        report.is_refused = bool(report.errors) and not options.skip_invalid
        if report.created or report.released:
            actor.log(
                "import", exchange, f"{report.kind}: {report.created} created, {report.released} released"
            )
        transaction.set_rollback(report.is_refused or options.dry_run)
    return report


def _mended(data: DataLine, options: Options) -> DataLine:
    if not (cells := options.mends.get(data.line.number)):
        return data
    return replace(data, line=replace(data.line, cells=list(map(clean, cells))), fault="")


def _take_turn(exchange: Exchange, is_releasing: bool) -> None:
    """Two imports of one table must not both find it new. One that only drafts need not hold up releases."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [IMPORT_LOCK, exchange.pk])
    if is_releasing:
        exchange.lock()


class _Run:
    """Each row is an announcement."""

    step = 10

    def __init__(
        self,
        table: Table[Any],
        reader: RowReader,
        report: Report,
        options: Options,
        actor: Actor,
        now: datetime | None,
    ) -> None:
        self.table, self.reader, self.report = table, reader, report
        self.options, self.actor, self.now = options, actor, now

    def take(self, lines: list[DataLine]) -> None:
        for data in lines:
            try:
                with transaction.atomic():
                    outcome = self.table.read(self.reader.row(data))
                    warnings = outcome.notes + self.store(outcome.drafts, outcome.new)
            except NotAllowed:
                raise
            except Refusal as refusal:
                self.report.rows.append(RowResult.of_fault(data.line, refusal))
                continue
            result = RowResult(data.line.number, NEW if outcome.new else UNCHANGED, data.line.cells)
            result.warnings = list(dict.fromkeys(warnings))
            result.is_released = self.options.release and bool(outcome.new or outcome.drafts)
            self.report.rows.append(result)

    def store(self, found: list[Announcement], new: list[Announcement], is_tried: bool = True) -> list[str]:
        """Save what is new; with `release`, release it together with the drafts found. Returns the warnings."""
        options = self.options
        drafts = [*map(typed, found), *new] if options.release else new
        for entry in drafts:
            entry.announced_on, entry.batch = (
                options.day,
                self.report.batch,
            )
            save_draft(entry, self.actor)
        # A draft is tried as well, so that its faults and warnings show now and not at its release.
        act = release if options.release else preview
        tried = act(drafts, self.actor, self.now) if options.release or is_tried else []
        return [caution.message for each in tried for caution in each.cautions]


class _ListRun(_Run):
    """Many rows make one announcement."""

    step = 1000

    def __init__(self, table: Any, *rest: Any) -> None:
        super().__init__(table, *rest)
        self.list = table.reader(self.reader.exchange, self.reader.day)
        #: Each key's first line, and a hash of what that said.
        self.seen: dict[str, tuple[int, int]] = {}
        self.released: set[int] = set()

    def take(self, lines: list[DataLine]) -> None:
        items: list[Item] = []
        results = []
        for data in lines:
            result = RowResult(data.line.number, UNCHANGED, data.line.cells)
            try:
                item = self.list.item(self.reader.row(data))
                said = (result.line, hash(repr(item)))
                if (first := self.seen.setdefault(self.list.key(item), said)) is said:
                    items.append(item)
                    results.append(result)
                elif first[1] != said[1]:
                    raise Refusal(
                        _("Line %(line)s gives other values for the same ISIN.") % {"line": first[0]}
                    )
            except Refusal as refusal:
                result = RowResult.of_fault(data.line, refusal)
            self.report.rows.append(result)
        new, found = [], {}
        for result, outcome in zip(results, self.list.news(items), strict=True):
            result.warnings = outcome.notes or ()
            if outcome.item:
                result.state = NEW
                new.append(outcome.item)
            result.is_released = self.options.release and bool(outcome.item or outcome.drafts)
            for draft in outcome.drafts:
                found[draft.pk] = draft
        waiting = [draft for pk, draft in found.items() if pk not in self.released]
        self.released.update(found)
        warnings = self.store(waiting, [self.list.entry(new)] if new else [], is_tried=False)
        self.report.notes += [Finding(None, warning) for warning in dict.fromkeys(warnings)]
        if not self.options.skip_invalid and any(
            row.state == FAULTY for row in self.report.rows[-len(lines) :]
        ):
            # Nothing will be kept, so the rest is only checked.
            self.options = replace(self.options, release=False)
