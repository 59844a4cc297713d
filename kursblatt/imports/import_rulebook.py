"""Import a rulebook's whole text, as its first version or as an amendment."""

from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from journal.actions.draft import save_draft
from journal.actions.release import announcement_day, preview, release
from journal.actors import Actor
from journal.errors import Refusal, validate
from journal.models import Exchange
from kursblatt.imports.archives import LEGACY_OFFICE_MARK, ZIP_MARK
from kursblatt.imports.decoding import decode
from kursblatt.imports.import_table import Options
from kursblatt.imports.report import NEW, UNCHANGED, Finding, Report, RowResult
from kursblatt.imports.word import word_text
from rulebooks.editing import read_text, take_whole_text
from rulebooks.models import Amendment, Rulebook
from rulebooks.text.parsing import Parsed


def read_rulebook(content: bytes, encoding: str = "") -> Parsed:
    if content.startswith((LEGACY_OFFICE_MARK, b"%PDF", b"{\\rtf")):
        raise Refusal(_("Save the rulebook as .docx, Markdown or plain text."))
    return read_text(word_text(content) if content.startswith(ZIP_MARK) else decode(content, encoding))


@transaction.atomic
def import_rulebook(
    exchange: Exchange,
    parsed: Parsed,
    slug: str,
    effective_on: date,
    options: Options,
    actor: Actor,
    **facts: Any,
) -> Report:
    """The report counts one row, the amendment. `facts` are its further fields, and the rulebook's `title`."""
    exchange.lock()
    report = Report("rulebook", announcement_day(exchange, options.day, timezone.now()))
    title = facts.pop("title", "")
    rulebook = Rulebook.objects.filter(exchange=exchange, slug=slug).first()
    rulebook = rulebook or Rulebook(exchange=exchange, slug=slug, title=parsed.title[:200] or slug)
    rulebook.title = title or rulebook.title
    validate(rulebook)
    rulebook.save()
    if parsed.first_line > 1:
        report.skipped_text.append(
            Finding(1, _("Front matter, up to line %(line)s.") % {"line": parsed.first_line - 1})
        )

    draft = Amendment(
        exchange=exchange, rulebook=rulebook, effective_on=effective_on, announced_on=options.day, **facts
    )
    take_whole_text(draft, parsed.provisions)
    row = RowResult(parsed.first_line, UNCHANGED)
    report.rows.append(row)
    if draft.changes:
        drafts = Amendment.objects.filter(
            rulebook=rulebook, effective_on=effective_on, record=None, replaces=None
        )
        twin = next(
            (
                other
                for other in drafts
                if other.changes == draft.changes and not other.changed_since_drafted()
            ),
            None,
        )
        if twin and options.release:
            for name, value in {"announced_on": options.day, **facts}.items():
                setattr(twin, name, value)
        draft = twin or draft
        if twin is None or options.release:
            save_draft(draft, actor)
            (release if options.release else preview)([draft], actor)
        row.state, row.is_released = UNCHANGED if twin else NEW, options.release
    transaction.set_rollback(options.dry_run)
    return report
