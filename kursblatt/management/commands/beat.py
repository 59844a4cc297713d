from typing import Any

from kursblatt import serving
from kursblatt.management.base import KursblattCommand


class Command(KursblattCommand):
    help = "Run the scheduler, which wakes the workers. A second one does no harm."
    needs_database = False

    def run(self, **options: Any) -> None:
        serving.become(serving.BEAT)
