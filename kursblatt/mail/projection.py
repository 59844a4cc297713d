"""§ 25 BörsG: the supervisory authority and BaFin are told without delay."""

from collections.abc import Sequence

from instruments.eu_form import EFFECT_TYPES
from journal.projections import Change, Projection, Renumber, register
from kursblatt.mail.models import Recipient
from kursblatt.mail.owing import addresses_on, owe_mails


@register
class Supervision(Projection):
    def write(self, changes: Sequence[Change], renumber: Renumber) -> None:
        mails = []
        for change in changes:
            record = change.record
            if record.is_printed and change.touching(*EFFECT_TYPES):
                prefix = "Berichtigung: " if record.data["action"] == "correct" else ""
                mails.append((prefix + record.summary, {"record": record}))
        if mails:
            exchange = changes[0].exchange
            owe_mails(exchange, addresses_on(exchange, Recipient.List.SUPERVISION), mails)
