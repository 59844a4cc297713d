"""The look of an exchange's site.

The table and its migrations belong to the app `site`. The model is here because the desk edits it, and the desk must
not import the site.
"""

import re

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from journal.models import Exchange

#: Of the darkest background that links appear on.
_BACKGROUND_LUMINANCE = 0.87
#: What WCAG AA asks for.
_LEAST_CONTRAST = 4.5


def check_colour(text: str) -> None:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", text):
        raise ValidationError(gettext("Write the colour as #17365d."))
    # Relative luminance and contrast ratio as WCAG 2 defines them.
    channels = (int(text[start : start + 2], 16) / 255 for start in (1, 3, 5))
    linear = (value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4 for value in channels)
    luminance = sum(weight * value for weight, value in zip((0.2126, 0.7152, 0.0722), linear, strict=True))
    contrast = (_BACKGROUND_LUMINANCE + 0.05) / (luminance + 0.05)
    if contrast < _LEAST_CONTRAST:
        raise ValidationError(gettext("Links in this colour would be hard to read. Choose a darker one."))


class Appearance(models.Model):
    """How an exchange's site looks, and the pages that its operator fills in."""

    exchange = models.OneToOneField(
        Exchange, models.PROTECT, related_name="appearance", verbose_name=_("exchange")
    )
    colour = models.CharField(_("colour"), max_length=7, default="#17365d", validators=[check_colour])
    #: A PNG.
    logo = models.BinaryField(default=b"", blank=True)
    binding_form = models.CharField(
        _("which form is binding"),
        max_length=300,
        blank=True,
        help_text=_("Leave empty to name the sealed German PDF."),
    )
    imprint = models.TextField(_("Imprint"), blank=True, help_text="Markdown")
    privacy = models.TextField(_("Privacy"), blank=True, help_text="Markdown")
    accessibility = models.TextField(_("Accessibility"), blank=True, help_text="Markdown")

    class Meta:
        app_label = "site"
        verbose_name = _("look and legal pages")
        verbose_name_plural = _("look and legal pages")

    def __str__(self) -> str:
        return str(self.exchange)
