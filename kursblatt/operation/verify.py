"""Check a whole installation: its triggers and views, and each exchange's journal and editions."""

from collections.abc import Iterable

from django.db import connection

from journal import triggers
from journal.actions.verify import verify_journal
from journal.errors import Refusal
from journal.models import Exchange
from kursblatt import views_sql


def verify_installation(exchanges: Iterable[Exchange]) -> list[str]:
    """Returns the report's lines. Raises `Refusal` with every fault."""
    absent = [("trigger", triggers.missing(connection)), ("view", views_sql.missing(connection))]
    faults = [
        f"the {what} {name} is missing; `kursblatt migrate` sets it"
        for what, names in absent
        for name in names
    ]
    lines = []
    for exchange in exchanges:
        faults += [f"{exchange.code}: {fault}" for fault in verify_journal(exchange)]
        lines.append(
            f"{exchange.code}: {exchange.records.count()} record(s) and {exchange.editions.count()} edition(s) are intact."
        )
        lines += [
            f"{exchange.code}: a batch of {batch.kind} is {batch.percent_done} % done. "
            "A worker finishes it when it starts or while beat runs, and so does the same import again."
            for batch in exchange.batches.filter(is_accepted=True)
        ]
    if faults:
        raise Refusal("\n".join([f"{len(faults)} fault(s):", *faults]))
    return lines
