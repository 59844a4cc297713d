import warnings

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

# pyHanko's own imports warn of algorithms that we do not use, and every command would print that.
warnings.filterwarnings("ignore", message=".*deprecated", module="pyhanko")


class EditionsConfig(AppConfig):
    name = "kursblatt.editions"
    verbose_name = _("Editions")

    def ready(self) -> None:
        # Importing it registers `printable_day`, which tells the journal on which day an entry is announced.
        import kursblatt.editions.schedule  # noqa: F401
