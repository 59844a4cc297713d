"""Write down the mails that a transaction owes. They leave only after it has committed."""

from typing import Any

from journal.models import Exchange
from kursblatt.jobs.running import owe
from kursblatt.mail.models import Delivery, Recipient


def owe_mail(exchange: Exchange, to: Recipient.List, subject: str, **about: Any) -> None:
    """`about` is the `record` or the `edition`."""
    line = " ".join(f"{'Muster: ' * exchange.is_sample}{exchange.name}: {subject}".split())[:250]
    for address in exchange.recipients.filter(list=to).values_list("address", flat=True):
        owe(
            exchange,
            "mail",
            Delivery.objects.create(exchange=exchange, address=address, subject=line, **about).pk,
        )
