"""An exchange's own settings."""

import io
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from PIL import Image

from journal.models import Exchange, NoticeCounter, Venue
from kursblatt.desk.admin.base import BY_EXCHANGE, SettingsAdmin
from kursblatt.mail.models import Recipient
from kursblatt.setup.appearance import Appearance

LOGO_SIZE = (600, 200)


class ChangeOnlyAdmin(SettingsAdmin):
    """No adding, which `kursblatt init` does with the hours, and no deleting, as records depend on the rows."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Exchange)
class ExchangeAdmin(ChangeOnlyAdmin):
    list_display = ["name", "code", "go_live_on"]


@admin.register(Venue)
class VenueAdmin(ChangeOnlyAdmin):
    list_display = ["name", "exchange", "mic_regulated", "mic_freiverkehr"]


@admin.register(NoticeCounter)
class NoticeCounterAdmin(SettingsAdmin):
    """A counter that has given out a number is fixed, so that none is skipped or given twice."""

    list_display = ["__str__", "exchange", "start", "used"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.used) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.used) and super().has_delete_permission(request, obj)


@admin.register(Recipient)
class RecipientAdmin(SettingsAdmin):
    list_display = ["name", "address", "list", "exchange"]
    list_filter = ["list", BY_EXCHANGE]
    search_fields = ["name", "address"]


class AppearanceForm(forms.ModelForm[Appearance]):
    picture = forms.FileField(
        label=_("Logo"), required=False, help_text=_("PNG or JPEG. Leave empty to keep the logo.")
    )
    has_no_logo = forms.BooleanField(label=_("Show no logo"), required=False)

    def clean_picture(self) -> Any:
        """Encode the picture anew, so that the site serves no metadata or other hidden content."""
        if upload := self.cleaned_data["picture"]:
            encoded = io.BytesIO()
            try:
                with Image.open(upload, formats=["PNG", "JPEG"]) as picture:
                    picture.thumbnail(LOGO_SIZE)
                    picture.convert("RGBA").save(encoded, "PNG")
            except (OSError, ValueError, Image.DecompressionBombError) as error:
                raise forms.ValidationError(_("This is not a readable PNG or JPEG.")) from error
            self.instance.logo = encoded.getvalue()
        return upload

    def clean_has_no_logo(self) -> bool:
        if self.cleaned_data["has_no_logo"]:
            self.instance.logo = b""
        return self.cleaned_data["has_no_logo"]


@admin.register(Appearance)
class AppearanceAdmin(SettingsAdmin):
    form = AppearanceForm
    fields = [
        "exchange",
        "colour",
        "picture",
        "has_no_logo",
        "binding_form",
        "imprint",
        "privacy",
        "accessibility",
    ]
