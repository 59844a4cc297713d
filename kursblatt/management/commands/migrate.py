from typing import Any

from django.core.management.commands import migrate
from django.utils import translation

from kursblatt.operation.database import has_all_migrations, prepare_database
from kursblatt.upgrade.upgrade_exchanges import upgrade_exchanges


class Command(migrate.Command):
    def execute(self, *args: Any, **options: Any) -> Any:
        prepare_database()
        output = super().execute(*args, **options)
        if not (options["plan"] or options["check_unapplied"]) and has_all_migrations():
            # The operator must see these lines, also where `init` or `restore` migrates in silence.
            with translation.override("en"):
                for line in upgrade_exchanges():
                    self.stdout.write(line)
        return output
