"""Amendments of a rulebook, printed as a computed redline."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from journal import blocks, german
from journal.errors import Refusal
from journal.registry import Consequence, NoticeKind, register
from journal.sections import NoticeSection
from rulebooks.models import Amendment
from rulebooks.text.render import change_json, change_text
from rulebooks.versions import AMENDMENT

NAMED_IN_SUMMARY = 8


def _act(verb: str, body: str, day: date | None) -> str:
    parts = [f"am {german.long_date(day)}" if day else "", f"durch: {body}" if body else ""]
    return f"{verb} {' '.join(filter(None, parts))}." if body or day else ""


@register
class Amendments(NoticeKind[Amendment]):
    slug = "rulebook"
    model = Amendment
    category = 2
    section = NoticeSection("rulebook", "Regelwerke", 95, names_brokers=False)

    def check(self, entry: Amendment) -> None:
        if since := entry.changed_since_drafted():
            raise Refusal(
                _(
                    "The text has changed since this amendment was drafted. Bring the draft up to date. Changed: %(conflict)s"
                )
                % {"conflict": "; ".join(change_text(change)[:500] for change in since[:5])}
            )
        if not entry.changes:
            raise Refusal(_("The amendment changes nothing."))

    def effects(self, entry: Amendment) -> list[Consequence]:
        data = {"title": entry.title, "changes": entry.changes}
        return [Consequence(AMENDMENT, entry.rulebook.slug, data, entry.effective_on)]

    def last_printed_on(self, entry: Amendment, announced_on: date) -> date:
        return entry.effective_on

    def title(self, entry: Amendment) -> str:
        return entry.title

    def subject(self, entry: Amendment) -> str:
        what = "Änderung" if entry.base_text() else "Fassung"
        return f"{what} mit Wirkung vom {german.long_date(entry.effective_on)}"

    def summary(self, entry: Amendment) -> str:
        labels = [change.provision.label for change in entry.change_list if not change.provision.is_part]
        named = f" ({', '.join(labels)})" if entry.base_text() and 0 < len(labels) <= NAMED_IN_SUMMARY else ""
        return super().summary(entry) + named

    def text(self, entry: Amendment) -> Iterator[blocks.Block]:
        acts = [
            _act("Beschlossen", entry.resolved_by, entry.resolved_on),
            _act("Genehmigt", entry.approved_by, entry.approved_on),
        ]
        if any(acts):
            yield blocks.paragraph(" ".join(filter(None, acts)))
        day = german.long_date(entry.effective_on)
        if not entry.base_text():
            yield blocks.paragraph(
                f"Das Regelwerk gilt ab dem {day}. Sein vollständiger Wortlaut ist Teil dieser Bekanntmachung; "
                "er steht im Journal und auf der Website der Börse unter „Regelwerke“."
            )
            return
        yield blocks.paragraph(
            f"Die folgenden Änderungen treten am {day} in Kraft. Unterstrichenes kommt hinzu, Durchgestrichenes "
            "fällt weg; Punkte stehen für Text, der bleibt."
        )
        yield {"type": "redline", "changes": [change_json(change) for change in entry.change_list]}
