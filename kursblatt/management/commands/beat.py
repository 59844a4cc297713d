from typing import Any

from kursblatt.management.base import KursblattCommand
from kursblatt.server import serve


class Command(KursblattCommand):
    help = "Run the scheduler, which wakes the workers. A second one does no harm."
    needs_database = False

    def run(self, **options: Any) -> None:
        serve.become(serve.BEAT)
