"""What our commands share: English messages, a check that the database is ready, and `--exchange`."""

import argparse
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from journal.errors import Refusal
from journal.models import Exchange
from journal.tables.values import read_full_date
from kursblatt.operation.database import check_database


def day_argument(text: str) -> date:
    try:
        with translation.override("en"):
            return read_full_date(text)
    except Refusal as refusal:
        raise argparse.ArgumentTypeError(str(refusal)) from refusal


def find_exchange(code: str | None) -> Exchange:
    """The exchange with this code; without a code, the only one."""
    known = {exchange.code: exchange for exchange in Exchange.objects.all()}
    if not known:
        raise Refusal("There is no exchange yet. Run `kursblatt init` first.")
    if code is None and len(known) == 1:
        return next(iter(known.values()))
    if code is None or code.lower() not in known:
        cause = f"Unknown exchange “{code}”." if code else "There are several exchanges."
        raise Refusal(f"{cause} Choose one with --exchange: {', '.join(known)}.")
    return known[code.lower()]


class KursblattCommand(BaseCommand):
    """Subclasses implement `run`. A `Refusal` that it raises ends the command with its message."""

    requires_system_checks = []
    needs_database = True

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def handle(self, *_args: Any, **options: Any) -> None:
        with translation.override("en"):
            try:
                if self.needs_database:
                    check_database()
                self.run(**options)
            except Refusal as refusal:
                raise CommandError(str(refusal)) from refusal

    @staticmethod
    def add_exchange_argument(parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "--exchange", metavar="X", help="the exchange's code; needed if there are several"
        )
