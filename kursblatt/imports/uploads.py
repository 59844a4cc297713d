"""Check and import a table from the desk: a short one at once, a long one in a worker."""

from dataclasses import asdict
from datetime import date, timedelta
from itertools import islice
from typing import Any

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Length
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from journal.actions.approve import submit
from journal.actors import Actor
from journal.errors import Refusal
from journal.models import Announcement, Exchange, Right
from kursblatt.imports.import_table import Options, Progress, import_table
from kursblatt.imports.limits import LARGEST_UPLOAD, check_bytes
from kursblatt.imports.models import Upload
from kursblatt.imports.opening import open_content
from kursblatt.imports.progress import reporting
from kursblatt.imports.report import FAULTY, Report
from kursblatt.jobs.running import owe

#: A table of up to this many bytes is done while the browser waits.
AT_ONCE = 20_000
#: A preview shows this many faulty rows, and this many others.
SHOWN_FAULTY, SHOWN_OTHERS = 100, 500
KEPT_FOR = timedelta(days=7)


def add_upload(exchange: Exchange, user: Any, name: str, content: bytes, **choices: Any) -> Upload:
    Actor.of(user).require(Right.DRAFT, exchange.pk)
    check_bytes(len(content), LARGEST_UPLOAD)
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).only("pk").delete()
    choices["language"] = translation.get_language()
    upload = Upload.objects.create(
        exchange=exchange,
        user=user,
        name=name[:255],
        content=content,
        choices=choices,
        state=Upload.State.CHECKED,
    )
    ask(upload, Upload.State.CHECKING, {})
    return upload


def ask(upload: Upload, work: Upload.State, mends: dict[str, list[str] | None]) -> None:
    """Have a checked upload checked again, or imported, with these further mends."""
    with transaction.atomic():
        this = Upload.objects.filter(pk=upload.pk)
        asked = {"state": work, "mends": upload.mends | mends, "round": F("round") + 1, "percent": 0}
        if not this.filter(state=Upload.State.CHECKED).update(**asked):
            return
        if this.values_list(Length("content"), flat=True).get() > AT_ONCE:
            owe(upload.exchange, "import", upload.pk, again=True)
        else:
            _work(this.get(), lambda _done, _total: None)


def import_job(upload_id: int) -> None:
    if (upload := Upload.objects.filter(pk=upload_id).first()) and upload.is_busy:
        with reporting(upload) as progress:
            _work(upload, progress)


@transaction.atomic
def _work(upload: Upload, progress: Progress) -> None:
    choices, actor, is_final = upload.choices, Actor.of(upload.user), upload.state == Upload.State.IMPORTING
    options = Options(
        **{name: choices.get(name, "") for name in ("kind", "venue", "segment")},
        day=date.fromisoformat(choices["day"]) if choices.get("day") else None,
        # A preview keeps what a faulty row would undo, so that it can tell what the other rows would do.
        skip_invalid=not is_final,
        dry_run=not is_final,
        mends={int(line): cells for line, cells in upload.mends.items()},
    )
    with translation.override(choices["language"]):
        try:
            source = open_content(
                bytes(upload.content), choices.get("encoding", ""), choices.get("sheet", "")
            )
            report = import_table(upload.exchange, source, options, actor, progress=progress)
        except Refusal as refusal:
            report = Report.of_failure("", refusal)
        result: dict[str, Any] = {"state": Upload.State.CHECKED, "report": _preview(report)}
    if is_final and not report.is_refused:
        submit(
            list(Announcement.objects.unreleased().filter(exchange=upload.exchange, batch=report.batch)),
            actor,
        )
        result |= {"state": Upload.State.IMPORTED, "content": b""}
    if not Upload.objects.filter(pk=upload.pk, round=upload.round, state=upload.state).update(**result):
        transaction.set_rollback(True)


def _preview(report: Report) -> dict[str, Any]:
    if report.failure:
        line, message = report.failure.line, report.failure.message
        return {
            "failure": _("Line %(line)s: %(message)s") % {"line": line, "message": message}
            if line
            else message
        }
    assert report.header is not None
    faulty = [row for row in report.rows if row.state == FAULTY]
    others = sorted((row for row in report.rows if row.state != FAULTY), key=lambda row: not row.warnings)
    shown = sorted([*faulty[:SHOWN_FAULTY], *islice(others, SHOWN_OTHERS)], key=lambda row: row.line)
    return {
        "kind": report.kind,
        "batch": report.batch,
        "headings": report.header.line.cells,
        "columns": report.header.columns | report.header.venues,
        "counts": {
            "new": len(report.rows) - report.unchanged - len(faulty),
            "unchanged": report.unchanged,
            "faulty": len(faulty),
        },
        "hidden": len(report.rows) - len(shown),
        "rows": [asdict(row) for row in shown],
        "notes": [asdict(finding) for finding in report.notes[:SHOWN_FAULTY]],
        "skipped": [asdict(finding) for finding in report.skipped_text[:SHOWN_FAULTY]],
    }
