"""Instruments, issuers, brokers, rulebooks and members' terms."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.editing import entries_publishing, submit_terms
from instruments.effects import MASTER_FACTS
from instruments.models import (
    AllocationLine,
    BondTerms,
    Broker,
    BrokerAllocation,
    BrokerNumber,
    Instrument,
    Issuer,
)
from instruments.published_terms import has_unpublished_terms
from journal.actors import Actor
from kursblatt.desk.admin.base import BY_EXCHANGE, MasterDataAdmin, PartInline
from rulebooks.models import Amendment, MemberTerms, Rulebook


class BondTermsInline(PartInline, admin.StackedInline[Any, Any]):
    model = BondTerms


class ChangedByList(MasterDataAdmin):
    @admin.display(description=_("Changes"))
    def how_to_change(self, row: Any) -> str:
        link = reverse("admin:instruments_instrumentlist_add")
        return format_html(
            '<a href="{}">{}</a>', link, _("What is public is changed by a list of instruments.")
        )


@admin.register(Instrument)
class InstrumentAdmin(ChangedByList):
    inlines = [BondTermsInline]
    list_display = ["isin", "name", "wkn", "asset_class", "issuer"]
    list_filter = ["asset_class", BY_EXCHANGE]
    list_select_related = ["issuer"]
    search_fields = ["isin", "wkn", "name"]
    autocomplete_fields = ["issuer"]
    ordering = ["isin"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.is_public) and super().has_delete_permission(request, obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Readers, the supervisor and the rules see these, so only a released list of instruments may change them."""
        public = (*MASTER_FACTS, "how_to_change", "state_of_terms") if obj and obj.is_public else ()
        return [*super().get_readonly_fields(request, obj), *public]

    @admin.display(description=_("bond terms"))
    def state_of_terms(self, instrument: Instrument) -> str:
        if not has_unpublished_terms(instrument):
            return gettext("A change is public once a second person has approved it.")
        return gettext("The public does not see these terms yet. Saving puts them up for approval.")

    def entries_publishing(self, row: Any) -> Iterable[Any]:
        return entries_publishing(Instrument.objects.filter(pk=row.pk))

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if submit_terms(form.instance, Actor.of(request.user)):
            messages.info(request, _("The terms now await approval."))


@admin.register(Issuer)
class IssuerAdmin(ChangedByList):
    list_display = ["name", "seat", "lei"]
    search_fields = ["name", "lei"]

    def entries_publishing(self, row: Any) -> Iterable[Any]:
        return entries_publishing(Instrument.objects.filter(issuer=row))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        is_public = obj and Instrument.objects.public().filter(issuer=obj).exists()
        return [
            *super().get_readonly_fields(request, obj),
            *(("name", "lei", "how_to_change") if is_public else ()),
        ]


class BrokerNumberInline(PartInline, admin.TabularInline[Any, Any]):
    model = BrokerNumber
    extra = 1


@admin.register(Broker)
class BrokerAdmin(MasterDataAdmin):
    list_display = ["name", "exchange"]
    inlines = [BrokerNumberInline]

    def entries_publishing(self, row: Any) -> Iterable[Any]:
        return [
            BrokerAllocation.objects.filter(
                pk__in=AllocationLine.objects.filter(broker=row).values("announcement")
            )
        ]


@admin.register(Rulebook)
class RulebookAdmin(MasterDataAdmin):
    list_display = ["title", "slug", "exchange"]

    def entries_publishing(self, row: Any) -> Iterable[Any]:
        return [Amendment.objects.filter(rulebook=row)]


@admin.register(MemberTerms)
class MemberTermsAdmin(MasterDataAdmin):
    list_display = ["member", "valid_from", "valid_until", "count_limit", "volume_limit", "fee_waived"]
