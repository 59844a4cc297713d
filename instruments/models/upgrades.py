"""What an upgrade of Kursblatt must put into the journal."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from journal.models import Announcement, Exchange


class Upgrade(Announcement):
    """Written by `migrate`. No edition prints it."""

    note = models.TextField(_("text"))
    #: Its effects, each as type, key and data.
    statements = models.JSONField(default=list, editable=False)

    class Meta:
        verbose_name = _("record of an upgrade")
        verbose_name_plural = _("records of an upgrade")

    def __str__(self) -> str:
        return self.note


class PendingUpgrade(models.Model):
    """An exchange whose tables are migrated while its journal is not yet. No command runs until `migrate` has done that."""

    exchange = models.OneToOneField(Exchange, models.CASCADE, related_name="+")
