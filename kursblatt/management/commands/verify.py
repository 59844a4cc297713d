from argparse import ArgumentParser
from typing import Any

from django.db import connection

from journal import triggers
from journal.actions.verify import verify_journal
from journal.errors import Refusal
from journal.models import Exchange
from kursblatt import views_sql
from kursblatt.management.base import KursblattCommand, find_exchange


class Command(KursblattCommand):
    help = "Check the hash chain, the status periods and the stored editions."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--exchange", metavar="X", help="default: all")

    def run(self, **options: Any) -> None:
        faults = [
            f"the trigger {name} is missing; `kursblatt migrate` sets it"
            for name in triggers.missing(connection)
        ]
        faults += [
            f"the view {name} is missing; `kursblatt migrate` sets it"
            for name in views_sql.missing(connection)
        ]
        for exchange in (
            [find_exchange(options["exchange"])] if options["exchange"] else Exchange.objects.all()
        ):
            found = [f"{exchange.code}: {fault}" for fault in verify_journal(exchange)]
            if not found:
                records, editions = exchange.records.count(), exchange.editions.count()
                self.stdout.write(
                    f"{exchange.code}: {records} record(s) and {editions} edition(s) are intact."
                )
            faults += found
        if faults:
            raise Refusal("\n".join([f"{len(faults)} fault(s):", *faults]))
