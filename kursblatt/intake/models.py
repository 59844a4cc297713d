"""These tables belong to the app `api`, which has their migrations. They stand here because the desk needs them too."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from journal.fields import CodesField
from journal.models import AppendOnly, Exchange


class ApiKey(models.Model):
    """Lets a system announce some kinds at one exchange. The key itself is shown once and never stored."""

    exchange = models.ForeignKey(
        Exchange, models.PROTECT, related_name="api_keys", verbose_name=_("exchange")
    )
    name = models.CharField(_("name"), max_length=60)
    kinds = CodesField(_("kinds"))
    #: The key is 256 random bits, so a plain SHA-256 cannot be searched back.
    digest = models.CharField(max_length=64, unique=True, editable=False)
    #: The person who made it. What the key sends counts as their work, so they cannot approve it.
    person = models.CharField(max_length=20, blank=True, editable=False)
    created_at = models.DateTimeField(_("created at"), default=timezone.now, editable=False)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, editable=False)

    class Meta:
        app_label = "api"
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")

    def __str__(self) -> str:
        return self.name


class Receipt(AppendOnly):
    """The answer to a request that was carried out, for when it is sent again.

    It belongs to the exchange, so that a request repeated under a replaced key is not carried out twice.
    """

    exchange = models.ForeignKey(Exchange, models.PROTECT, related_name="+")
    idempotency_key = models.CharField(max_length=255)
    request_digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()

    class Meta:
        app_label = "api"
        constraints = [models.UniqueConstraint(fields=["exchange", "idempotency_key"], name="one_receipt")]
