"""Instruments, issuers, brokers, rulebooks and members' terms."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from instruments.models import BondTerms, Broker, BrokerNumber, Instrument, Issuer
from kursblatt.desk.admin.base import BY_EXCHANGE, MasterDataAdmin, PartInline
from rulebooks.models import MemberTerms, Rulebook


class BondTermsInline(PartInline, admin.StackedInline[Any, Any]):
    model = BondTerms


@admin.register(Instrument)
class InstrumentAdmin(MasterDataAdmin):
    inlines = [BondTermsInline]
    list_display = ["isin", "name", "wkn", "asset_class", "issuer"]
    list_filter = ["asset_class", BY_EXCHANGE]
    list_select_related = ["issuer"]
    search_fields = ["isin", "wkn", "name"]
    autocomplete_fields = ["issuer"]
    ordering = ["isin"]

    def _is_public(self, instrument: Any) -> bool:
        return bool(instrument) and Instrument.objects.public().filter(pk=instrument.pk).exists()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not self._is_public(obj) and super().has_delete_permission(request, obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Hours and tick sizes depend on these, so only a released list of instruments may change them."""
        ruled = ("asset_class", "quotation", "home_market", "how_to_change") if self._is_public(obj) else ()
        return [*super().get_readonly_fields(request, obj), *ruled]

    @admin.display(description="")
    def how_to_change(self, instrument: Instrument) -> str:
        link = reverse("admin:instruments_instrumentlist_add")
        return format_html(
            '<a href="{}">{}</a>', link, _("These three are changed by a list of instruments.")
        )


@admin.register(Issuer)
class IssuerAdmin(MasterDataAdmin):
    list_display = ["name", "seat", "lei"]
    search_fields = ["name", "lei"]


class BrokerNumberInline(PartInline, admin.TabularInline[Any, Any]):
    model = BrokerNumber
    extra = 1


@admin.register(Broker)
class BrokerAdmin(MasterDataAdmin):
    list_display = ["name", "exchange"]
    inlines = [BrokerNumberInline]


@admin.register(Rulebook)
class RulebookAdmin(MasterDataAdmin):
    list_display = ["title", "slug", "exchange"]


@admin.register(MemberTerms)
class MemberTermsAdmin(MasterDataAdmin):
    list_display = ["member", "valid_from", "valid_until", "count_limit", "volume_limit", "fee_waived"]
