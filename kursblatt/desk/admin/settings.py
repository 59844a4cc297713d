"""An exchange's own settings."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from journal.models import Exchange, NoticeCounter, Venue
from kursblatt.desk.admin.base import AuditedAdmin


class SetUpByInit(AuditedAdmin):
    """`init` adds these together with the hours they need, and released records depend on them."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Exchange)
class ExchangeAdmin(SetUpByInit):
    list_display = ["name", "code", "go_live_on"]


@admin.register(Venue)
class VenueAdmin(SetUpByInit):
    list_display = ["name", "exchange", "mic_regulated", "mic_freiverkehr"]


@admin.register(NoticeCounter)
class NoticeCounterAdmin(AuditedAdmin):
    """A counter that has given out a number is fixed, so that none is skipped or given twice."""

    list_display = ["__str__", "exchange", "start", "used"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.used) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.used) and super().has_delete_permission(request, obj)
