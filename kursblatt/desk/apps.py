from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps
from django.contrib.auth import signals
from django.utils.translation import gettext_lazy as _


class DeskConfig(AppConfig):
    name = "kursblatt.desk"
    verbose_name = _("Desk")

    def ready(self) -> None:
        from kursblatt.desk import logins

        signals.user_logged_in.connect(logins.note_login)
        signals.user_login_failed.connect(logins.note_failure)


class DeskAdminConfig(admin_apps.AdminConfig):
    default_site = "kursblatt.desk.site.DeskSite"
