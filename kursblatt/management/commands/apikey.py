from argparse import ArgumentParser
from typing import Any

from journal.actors import OPERATOR
from journal.errors import Refusal
from kursblatt.intake.keys import issue_key, revoke_key
from kursblatt.intake.models import ApiKey
from kursblatt.management.base import KursblattCommand, find_exchange


class Command(KursblattCommand):
    help = "Create, list or revoke the keys that may send announcements."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["create", "list", "revoke"])
        parser.add_argument("name", nargs="?", default="")
        self.add_exchange_argument(parser)
        parser.add_argument("--kinds", default="suspensions,resumptions", help="default: %(default)s")

    def run(self, **options: Any) -> None:
        exchange = find_exchange(options["exchange"])
        name = options["name"]
        if options["action"] == "create":
            key = ApiKey(exchange=exchange, name=name, kinds=options["kinds"].split(","))
            secret = issue_key(key, OPERATOR)
            self.stdout.write(secret)
        elif options["action"] == "list":
            for key in exchange.api_keys.order_by("pk"):
                state = "revoked" if key.revoked_at else "valid"
                self.stdout.write(f"{key.name}\t{','.join(key.kinds)}\t{state}")
        elif keys := exchange.api_keys.filter(name=name, revoked_at=None):
            for key in keys:
                revoke_key(key, OPERATOR)
        else:
            raise Refusal(f"There is no valid key named “{name}”.")
