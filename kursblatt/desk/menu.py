"""The groups of the desk's menu."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from journal.models import Announcement, AppendOnly, Notice
from kursblatt.jobs.models import Job

GROUPS = {
    "entries": _("Entries"),
    "notices": _("Notices"),
    "journal": _("Journal and editions"),
    "master": _("Master data"),
    "settings": _("Settings"),
}


def _group(model: type[Any]) -> str:
    if issubclass(model, Notice):
        return "notices"
    if issubclass(model, AppendOnly | Job) or model is Announcement:
        return "journal"
    if issubclass(model, Announcement):
        return "entries"
    return "master" if model._meta.app_label in ("instruments", "rulebooks") else "settings"


def regroup(apps: list[dict[str, Any]]) -> list[dict[str, Any]]:
    models = sorted((model for app in apps for model in app["models"]), key=lambda model: str(model["name"]))
    groups = [
        {
            "name": name,
            "app_label": key,
            "app_url": "#",
            "models": [m for m in models if _group(m["model"]) == key],
        }
        for key, name in GROUPS.items()
    ]
    return [group for group in groups if group["models"]]
