"""The permanent trail of who did what."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from journal.models.exchange import Exchange
from journal.models.record import AppendOnly


class AuditEvent(AppendOnly):
    """Names the actor and the draft as plain values, so that it outlives both."""

    exchange = models.ForeignKey(Exchange, models.PROTECT, null=True, verbose_name=_("exchange"))
    at = models.DateTimeField(_("time"), default=timezone.now, db_index=True)
    actor = models.CharField(_("actor"), max_length=200)
    action = models.CharField(_("action"), max_length=40)
    announcement_number = models.PositiveBigIntegerField(_("draft number"), null=True, db_index=True)
    detail = models.TextField(_("detail"), blank=True)

    class Meta:
        verbose_name = _("audit event")
        verbose_name_plural = _("audit trail")

    def __str__(self) -> str:
        return f"{self.actor}: {self.action}"
