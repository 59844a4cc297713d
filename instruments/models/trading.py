"""Announcements that change an instrument's trading status."""

from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.models.master import NAME_LENGTH, Instrument
from journal.fields import DayField, MomentField
from journal.models import Announcement, Record, Segment, Stage
from journal.securities import IsinField

#: The EU's form for suspensions and removals allows no longer reason.
if TYPE_CHECKING:
    from instruments.models.bonds import BondTerms

REASON_LENGTH = 350

AT_RELEASE = _("Leave empty for the moment of release.")


class AboutInstrument(Announcement):
    needs_venues = True

    isin = IsinField(db_index=True)
    name = models.CharField(
        _("name"), max_length=NAME_LENGTH, blank=True, help_text=_("Leave empty for the known name.")
    )
    #: The brokers that an imported table names below its rows, by venue. An allocation outranks them.
    brokers = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.name} ({self.isin})"

    def clean(self) -> None:
        super().clean()
        self.forget_former_names("name")
        if not self.name and self.isin and self.exchange_id:
            if self.instrument is None:
                raise ValidationError({"name": gettext("This ISIN is not known yet, so its name is needed.")})
            self.name = self.instrument.full_name

    def forget_former_names(self, *fields: str) -> None:
        """Where a draft gets another, known ISIN, names that were left as they stood are the former one's."""
        if self.pk is None or self.stage == Stage.RELEASED:
            return
        stored = type(self)._default_manager.filter(pk=self.pk).values("isin", *fields).first()
        if stored and (known := self.instrument) and known.isin != stored["isin"]:
            for field in fields:
                if getattr(self, field) == stored[field]:
                    setattr(self, field, "")

    @property
    def instrument(self) -> Instrument | None:
        return self.exchange.instruments.filter(isin=self.isin.strip().upper()).first()

    @property
    def bond_terms(self) -> "BondTerms | None":
        return getattr(self.instrument, "terms", None)


class Listing(AboutInstrument):
    segment = models.CharField(_("segment"), max_length=20, choices=Segment, blank=True)
    listed_on = DayField(_("first trading day"))
    listed_from = models.TimeField(
        _("from"), null=True, blank=True, help_text=_("Leave empty for the start of the day.")
    )
    remark = models.CharField(_("remark"), max_length=REASON_LENGTH, blank=True)

    class Meta:
        verbose_name = _("listing")
        verbose_name_plural = _("listings")


class Suspension(AboutInstrument):
    starts_at = MomentField(_("suspended from"), null=True, blank=True, help_text=AT_RELEASE)
    until_close_on = DayField(
        _("until the close of"), null=True, blank=True, help_text=_("Leave empty for until further notice.")
    )
    resumes_at = MomentField(
        _("resumption"), null=True, blank=True, help_text=_("Only if it is known already.")
    )
    reason = models.CharField(_("reason"), max_length=REASON_LENGTH, blank=True)

    class Meta:
        verbose_name = _("suspension")
        verbose_name_plural = _("suspensions")
        constraints = [
            models.CheckConstraint(
                condition=Q(starts_at__lt=F("resumes_at")),
                name="suspension_before_resumption",
                violation_error_message=_("The resumption must come after the suspension."),
            )
        ]


class Resumption(Announcement):
    """Ends one suspension, on some or all of its venues. It follows the suspension through corrections."""

    needs_venues = True

    lifts = models.ForeignKey(Record, models.PROTECT, related_name="+", verbose_name=_("suspension"))
    resumes_at = MomentField(_("resumption"), null=True, blank=True, help_text=AT_RELEASE)

    class Meta:
        verbose_name = _("resumption")
        verbose_name_plural = _("resumptions")

    def __str__(self) -> str:
        return self.lifts.summary


class EveningSuspension(AboutInstrument):
    suspended_on = DayField(_("last day “cum”"))
    reason = models.CharField(_("reason"), max_length=REASON_LENGTH, blank=True)

    class Meta:
        verbose_name = _("evening suspension")
        verbose_name_plural = _("evening suspensions")


class Delisting(AboutInstrument):
    segment = models.CharField(_("segment"), max_length=20, choices=Segment, blank=True)
    last_trading_on = DayField(_("last trading day"))
    reason = models.CharField(_("reason"), max_length=REASON_LENGTH, blank=True)

    class Meta:
        verbose_name = _("delisting")
        verbose_name_plural = _("delistings")
