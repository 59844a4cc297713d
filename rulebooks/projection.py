"""Keeps a rulebook's amendments consistent with each other."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from journal import german
from journal.errors import Caution, Refusal
from journal.projections import Change, Projection, register
from rulebooks.text import amending
from rulebooks.text.provisions import Provision
from rulebooks.text.showing import change_text
from rulebooks.versions import AMENDMENT, History


@register
class AmendmentsCompose(Projection):
    """An amendment that takes effect earlier, or a withdrawal, must not pull the text from under a later one."""

    position = 40

    def apply(self, change: Change) -> Iterable[Caution]:
        for slug in {effect.key for effect in change.touching(AMENDMENT)}:
            text: list[Provision] = []
            for version in History(change.exchange, slug).versions:
                try:
                    text = amending.apply(text, version.changes)
                except amending.Conflict as conflict:
                    expected = conflict.change.old or conflict.change.new
                    facts = {
                        "number": version.sequence,
                        "day": german.short_date(version.effective_on),
                        "conflict": change_text(amending.Change(expected, conflict.found))[:1000],
                    }
                    raise Refusal(
                        _(
                            "Announcement %(number)s, effective %(day)s, builds on a text that this would change: %(conflict)s"
                        )
                        % facts
                    ) from conflict
        return ()
