from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from journal.actors import OPERATOR
from journal.errors import Refusal
from journal.models import Exchange
from kursblatt.management.base import KursblattCommand
from kursblatt.operation.database import prepare_database
from kursblatt.operation.restore import restore
from kursblatt.operation.verify import verify_installation


class Command(KursblattCommand):
    help = "Fill a database that holds no exchange from a backup, migrate it, and verify it."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def run(self, **options: Any) -> None:
        if not options["file"].is_file():
            raise Refusal(f"There is no file {options['file']}.")
        prepare_database()
        made_at = restore(options["file"])["made_at"]
        for exchange in Exchange.objects.all():
            OPERATOR.log("restore", exchange, f"backup of {made_at}")
        self.stdout.write(f"Restored the backup of {made_at}.")
        self.stdout.write("\n".join(verify_installation(Exchange.objects.all())))
