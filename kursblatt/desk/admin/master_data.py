"""Instruments, issuers and brokers."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from instruments.models import BondTerms, Broker, BrokerNumber, Instrument, Issuer
from kursblatt.desk.admin.base import AuditedAdmin, PlainWidgets


class BondTermsInline(PlainWidgets, admin.StackedInline[Any, Any]):
    model = BondTerms


@admin.register(Instrument)
class InstrumentAdmin(AuditedAdmin):
    inlines = [BondTermsInline]
    list_display = ["isin", "name", "wkn", "asset_class", "issuer"]
    list_filter = ["asset_class", "exchange"]
    list_select_related = ["issuer"]
    search_fields = ["isin", "wkn", "name"]
    autocomplete_fields = ["issuer"]
    ordering = ["isin"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        is_named = obj and Instrument.objects.public().filter(pk=obj.pk).exists()
        return not is_named and super().has_delete_permission(request, obj)


@admin.register(Issuer)
class IssuerAdmin(AuditedAdmin):
    list_display = ["name", "seat", "lei"]
    search_fields = ["name", "lei"]


class BrokerNumberInline(admin.TabularInline[Any, Any]):
    model = BrokerNumber
    extra = 1


@admin.register(Broker)
class BrokerAdmin(AuditedAdmin):
    list_display = ["name", "exchange"]
    inlines = [BrokerNumberInline]
