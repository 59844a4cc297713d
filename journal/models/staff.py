"""Who may do what at an exchange, and the second signature under what one person released alone."""

from enum import Enum, auto

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from journal.models.exchange import Exchange
from journal.models.record import AppendOnly, Record


class Right(Enum):
    VIEW = auto()
    #: Write drafts, import tables and edit master data.
    DRAFT = auto()
    #: Approve, reject and countersign the work of others, and close an edition early.
    APPROVE = auto()
    #: Suspend and resume alone.
    HALT = auto()
    AUDIT = auto()
    ADMINISTER = auto()


class Role(models.Model):
    class Name(models.TextChoices):
        EDITOR = "editor", _("Editor")
        APPROVER = "approver", _("Approver")
        SURVEILLANCE = "surveillance", _("Surveillance")
        AUDITOR = "auditor", _("Auditor")
        ADMINISTRATOR = "administrator", _("Administrator")

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="roles", verbose_name=_("login")
    )
    exchange = models.ForeignKey(Exchange, models.PROTECT, verbose_name=_("exchange"))
    name = models.CharField(_("role"), max_length=20, choices=Name)

    class Meta:
        verbose_name = _("role")
        verbose_name_plural = _("roles")
        constraints = [models.UniqueConstraint(fields=["user", "exchange", "name"], name="one_role_once")]

    def __str__(self) -> str:
        return f"{self.user}: {self.name}, {self.exchange.code}"


RIGHTS: dict[str, set[Right]] = {
    Role.Name.EDITOR: {Right.VIEW, Right.DRAFT},
    Role.Name.APPROVER: {Right.VIEW, Right.DRAFT, Right.APPROVE},
    Role.Name.SURVEILLANCE: {Right.VIEW, Right.HALT},
    Role.Name.AUDITOR: {Right.VIEW, Right.AUDIT},
    Role.Name.ADMINISTRATOR: {Right.VIEW, Right.AUDIT, Right.ADMINISTER},
}


class Countersignature(AppendOnly):
    record = models.OneToOneField(Record, models.PROTECT, related_name="countersignature")
    signed_by = models.CharField(max_length=200)
    signed_at = models.DateTimeField()
