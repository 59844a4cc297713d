"""Announcements about hours, days and settlement."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from journal.fields import DayField
from journal.models import Notice, Segment
from journal.securities import PLURALS, AssetClass, IsinField


class Scoped(models.Model):
    """Applies to a whole venue, or to one asset class, segment or instrument on it."""

    asset_class = models.CharField(_("only this asset class"), max_length=30, choices=AssetClass, blank=True)
    segment = models.CharField(_("only this segment"), max_length=20, choices=Segment, blank=True)
    isin = IsinField(verbose_name=_("only this ISIN"), blank=True)

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        if sum(map(bool, (self.asset_class, self.segment, self.isin))) > 1:
            raise ValidationError(gettext("Choose at most one of asset class, segment and ISIN."))

    @property
    def scope(self) -> str:
        return self.isin or self.asset_class or self.segment

    @property
    def scope_name(self) -> str:
        return self.isin or PLURALS.get(self.asset_class) or self.get_segment_display()


class DatedRule(Notice):
    """Holds from a day on, until a later one of its kind takes over."""

    valid_from = DayField(_("valid from"), null=True, help_text=_("The first day it applies."), blank=True)

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        # Only the rules that an exchange starts with hold for all earlier days too.
        if (
            self.valid_from is None
            and self.is_printed
            and not (self.replaces and not self.replaces.is_printed)
        ):
            raise ValidationError({"valid_from": gettext("Name the first day it applies.")})


class TradingHours(Scoped, DatedRule):
    needs_venues = True

    opens = models.TimeField(_("opens"))
    closes = models.TimeField(_("closes"))
    valid_until = DayField(_("valid until"), null=True, blank=True, help_text=_("Leave empty for no end."))

    class Meta:
        verbose_name = _("trading hours")
        verbose_name_plural = _("trading hours")
        constraints = [
            models.CheckConstraint(
                condition=Q(opens__lt=F("closes")),
                name="hours_open_before_close",
                violation_error_message=_("Trading must open before it closes."),
            ),
            models.CheckConstraint(
                condition=Q(valid_until__gte=F("valid_from")),
                name="hours_begin_before_end",
                violation_error_message=_("The last day is before the first."),
            ),
        ]


class EveningRule(DatedRule):
    needs_venues = True

    suspensions_from = models.TimeField(_("evening suspensions begin at"), null=True, blank=True)
    next_day_from = models.TimeField(_("trades count for the next day after"), null=True, blank=True)

    class Meta:
        verbose_name = _("evening rule")
        verbose_name_plural = _("evening rules")
