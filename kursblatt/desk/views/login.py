"""Logging in with a password and then a code. The first login sets up the authenticator app."""

from base64 import b32encode
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib.admin.forms import AdminAuthenticationForm
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.safestring import mark_safe
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from journal.actors import Actor
from kursblatt.desk.second_factor import check_code, confirmed_device, new_recovery_codes, offered_device
from kursblatt.desk.views.page import desk_page


class LoginForm(AdminAuthenticationForm):
    error_messages = {
        **AdminAuthenticationForm.error_messages,
        "invalid_login": _("The name or the password is wrong."),
    }

    def confirm_login_allowed(self, user: Any) -> None:
        if not (user.is_superuser or Actor.of(user).rights):
            raise forms.ValidationError(gettext("This login has no role yet. Ask an administrator."))


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=20,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "one-time-code"}),
    )


def second_factor(request: Any) -> HttpResponse:
    """Ask for a code. A user without a device sets one up; one who is verified renews the recovery codes."""
    user = request.user
    form = CodeForm(request.POST or None)
    onward = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(onward, request.get_host()):
        onward = reverse("admin:index")
    offered = None if confirmed_device(user) else offered_device(user, request.session.get("offered_device"))
    is_renewing = user.is_verified()
    if form.is_valid():
        if check_code(user, form.cleaned_data["code"], offered):
            request.session.cycle_key()
            # Always the app's device, because new recovery codes replace the other.
            django_otp.login(request, confirmed_device(user))
            if not (offered or is_renewing):
                return redirect(onward)
            return desk_page(
                request, "recovery_codes", _("Recovery codes"), codes=new_recovery_codes(user), onward=onward
            )
        form.add_error("code", gettext("The code is wrong or used up. Wait a moment and try the next one."))
    context: dict[str, Any] = {"form": form, "is_renewing": is_renewing}
    if offered:
        request.session["offered_device"] = offered.pk
        key = b32encode(offered.bin_key).decode()
        context["key"] = " ".join(key[start : start + 4] for start in range(0, len(key), 4))
        context["picture"] = mark_safe(
            segno.make(offered.config_url).svg_inline(scale=5, title=gettext("QR code"))
        )
    return desk_page(request, "second_factor", _("Second factor"), **context)
