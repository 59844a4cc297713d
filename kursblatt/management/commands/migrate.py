from typing import Any

from django.core.management.commands import migrate

from kursblatt.management.base import prepare_database


class Command(migrate.Command):
    def execute(self, *args: Any, **options: Any) -> Any:
        prepare_database()
        return super().execute(*args, **options)
