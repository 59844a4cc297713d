"""What the desk's admin classes share."""

from typing import Any

from django.contrib import admin
from django.db import models
from django.http import HttpRequest
from django.utils.text import capfirst

from journal.actors import Actor
from journal.fields import CodesField
from journal.models import Exchange, Venue
from journal.securities import AssetClass
from kursblatt.desk import fields

TYPED: dict[type, type[fields.TypedField]] = {
    models.DateTimeField: fields.MomentFormField,
    models.DateField: fields.DayFormField,
    models.TimeField: fields.TimeFormField,
    models.DecimalField: fields.NumberFormField,
}


class PlainWidgets:
    """Text boxes that read values as tables are read, and tick boxes for lists of codes."""

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        basics = {
            "label": capfirst(db_field.verbose_name),
            "required": not db_field.blank,
            "help_text": db_field.help_text,
        }
        if typed := next((form for model, form in TYPED.items() if isinstance(db_field, model)), None):
            return typed(initial=db_field.get_default(), **basics)
        if isinstance(db_field, CodesField):
            venues = dict(Venue.objects.values_list("code", "name")).items()
            return fields.codes_field(venues if db_field.name == "venues" else AssetClass.choices, **basics)
        return super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]


class DeskAdmin(PlainWidgets, admin.ModelAdmin[Any]):
    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        initial: dict[str, Any] = super().get_changeform_initial_data(request)
        if len(exchanges := Exchange.objects.all()[:2]) == 1:
            initial.setdefault("exchange", exchanges[0].pk)
        return initial


class AuditedAdmin(DeskAdmin):
    """For data that can be edited: every change goes into the audit trail."""

    def _audit(self, request: HttpRequest, action: str, instance: Any, detail: Any = "") -> None:
        exchange = instance if isinstance(instance, Exchange) else getattr(instance, "exchange", None)
        Actor.of(request.user).log(
            action, exchange, f"{instance._meta.model_name} {instance} {detail}".strip()
        )

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        changes = [
            f"{name}: {form.initial.get(name)} → {form.cleaned_data[name]}" for name in form.changed_data
        ]
        self._audit(request, "change" if change else "add", obj, "; ".join(changes) if change else "")

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        for instance in queryset:
            self._audit(request, "delete", instance)
        return super().log_deletions(request, queryset)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """What identifies a stored row stays as it is."""
        names = {field.name for field in self.opts.fields} & {"exchange", "code", "slug", "isin", "time_zone"}
        return [*super().get_readonly_fields(request, obj), *(names if obj else ())]


class ReadOnlyAdmin(DeskAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
