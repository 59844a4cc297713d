from typing import Any

from django.core.management.commands import migrate

from kursblatt.management.base import prepare_database


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        prepare_database()
        super().handle(*args, **options)
