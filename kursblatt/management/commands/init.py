from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command

from journal.actors import OPERATOR
from kursblatt.editions.seal import ready_signer
from kursblatt.management.base import KursblattCommand
from kursblatt.setup.add_exchange import add_exchange
from kursblatt.setup.definition import presets, read_definition


class Command(KursblattCommand):
    help = "Migrate the database, then add an exchange. Safe to repeat."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", metavar="PRESET|FILE.toml", help=f"{', '.join(presets())}, or a file")

    def run(self, **options: Any) -> None:
        definition = read_definition(options["source"])
        call_command("migrate", verbosity=0)
        exchange, created = add_exchange(definition, OPERATOR)
        ready_signer(exchange.name)
        if not created:
            self.stdout.write(f"{exchange} ({exchange.code}) exists already and is left as it is.")
            return
        self.stdout.write(f"Added {exchange} ({exchange.code}) with {', '.join(exchange.venues_by_code)}.")
        if options["source"].lower() in presets():
            self.stdout.write("A preset is a starting point: check its address, disclaimer, hours and rules.")
        self.stdout.write("For a first login to the desk, run `kursblatt staff NAME --role administrator`.")
