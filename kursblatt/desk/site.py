"""The admin site: its menu and the addresses of our own pages."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest
from django.urls import URLPattern, URLResolver, path
from django.utils.translation import gettext_lazy as _


class DeskSite(admin.AdminSite):
    site_header = site_title = _("Kursblatt desk")
    index_title = _("Desk")

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return {**super().each_context(request), "is_demo": settings.KURSBLATT_DEMO}

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        from journal.models import Exchange

        return super().index(request, {"exchanges": Exchange.objects.all()})

    def get_urls(self) -> list[URLPattern | URLResolver]:
        # The views need the models, which are not loaded when this class is.
        from kursblatt.desk.urls import PAGES

        own = [path(route, self.admin_view(view), name=name) for route, view, name in PAGES]
        return [*own, *super().get_urls()]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """Grouped by what staff do, not by the package that a model lives in."""
        from kursblatt.desk.menu import regroup

        apps = super().get_app_list(request, app_label)
        return apps if app_label else regroup(apps)
