from argparse import ArgumentParser
from typing import Any

from kursblatt.editions.pango import require_pango
from kursblatt.management.base import KursblattCommand
from kursblatt.server.serve import serve


class Command(KursblattCommand):
    help = "Serve site, desk and API. Without Redis, also run the worker and the scheduler."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=1, help="web server processes")

    def run(self, **options: Any) -> None:
        require_pango()
        serve(options["host"], options["port"], options["workers"], self._print_addresses)

    def _print_addresses(self, address: str) -> None:
        self.stdout.write(
            f"Site {address}/   Desk {address}/admin/   API {address}/api/docs   (Ctrl-C stops)"
        )
        self.stdout.flush()
