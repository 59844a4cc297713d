from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from journal.actors import OPERATOR
from kursblatt.editions.close_edition import close_after_batches
from kursblatt.editions.pango import require_pango
from kursblatt.editions.render_edition import render_edition
from kursblatt.editions.seal import ready_signer
from kursblatt.management.base import KursblattCommand, day_argument, find_exchange


class Command(KursblattCommand):
    help = "Close a day's edition and render it. A repeat gives the same bytes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.add_exchange_argument(parser)
        parser.add_argument("--date", type=day_argument, help="default: today")
        parser.add_argument("--out", type=Path, metavar="DIR", help="write the HTML, PDF and JSON there")

    def run(self, **options: Any) -> None:
        exchange = find_exchange(options["exchange"])
        folder = options["out"]
        # What could fail afterwards is tried first, because closing cannot be undone.
        require_pango()
        ready_signer(exchange.name)
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
        edition = close_after_batches(exchange, options["date"], OPERATOR)
        render_edition(edition)
        lines = [f"{exchange}: edition no. {edition.number} of {edition.date} is published."]
        if folder:
            files = {edition.file_name(suffix): edition.file(suffix) for suffix in ("html", "pdf", "json")}
            files |= {annex.file_name: bytes(annex.pdf) for annex in edition.annexes.all()}
            for name, content in files.items():
                (folder / name).write_bytes(content)
                lines.append(str(folder / name))
        self.stdout.write("\n".join(lines))
