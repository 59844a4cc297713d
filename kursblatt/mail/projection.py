"""§ 25 BörsG: the supervisory authority and BaFin are told without delay."""

from collections.abc import Iterable

from instruments.eu_form import EFFECT_TYPES
from journal.errors import Caution
from journal.projections import Change, Projection, register
from kursblatt.mail.models import Recipient
from kursblatt.mail.owing import owe_mail


@register
class Supervision(Projection):
    position = 90

    def apply(self, change: Change) -> Iterable[Caution]:
        record = change.record
        if record.is_printed and change.touching(*EFFECT_TYPES):
            prefix = "Berichtigung: " if record.data["action"] == "correct" else ""
            owe_mail(change.exchange, Recipient.List.SUPERVISION, prefix + record.summary, record=record)
        return ()
