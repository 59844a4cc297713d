"""Queue mails inside a transaction. They are sent only after it has committed."""

from collections.abc import Sequence
from typing import Any

from journal.bulk import insert_instances
from journal.models import Exchange
from journal.sql import fetch
from kursblatt.jobs.runner import queue_new_jobs
from kursblatt.mail.models import Delivery, Recipient


def addresses_on(exchange: Exchange, mailing_list: Recipient.List) -> list[str]:
    query = "SELECT address FROM mail_recipient WHERE exchange_id = %s AND list = %s ORDER BY id"
    return [address for (address,) in fetch(query, [exchange.pk, mailing_list.value])]


def queue_mails(
    exchange: Exchange, addresses: Sequence[str], mails: Sequence[tuple[str, dict[str, Any]]]
) -> None:
    """Each mail is a subject, and the `record` or the `edition` that it is about."""
    prefix = "Muster: " if exchange.is_sample else ""
    deliveries = []
    for subject, about in mails:
        # A header cannot hold a line break.
        words = f"{prefix}{exchange.name}: {subject}".split()
        line = " ".join(words)[:250]
        deliveries += [
            Delivery(exchange=exchange, address=address, subject=line, **about) for address in addresses
        ]
    insert_instances(Delivery, deliveries)
    queue_new_jobs(exchange, "mail", [delivery.pk for delivery in deliveries])
