"""The JSON form of an entry, derived from its kind's model."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from journal.errors import as_validation_error
from journal.fields import CodesField
from journal.models import Record
from journal.registry import KINDS, own_fields
from kursblatt.api.parameters import iso_moment


class MomentField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> Any:
        with as_validation_error():
            return iso_moment(str(value), timezone.get_current_timezone())


@extend_schema_field(OpenApiTypes.INT)
class SequenceField(serializers.Field[Record, Any, int, Any]):
    def to_internal_value(self, data: Any) -> Record:
        is_sequence = type(data) is int and 0 < data < 10**18
        if record := is_sequence and self.context["exchange"].records.filter(sequence=data).first():
            return record
        raise serializers.ValidationError("This is not the sequence of an announcement.")


class EntrySerializer(serializers.ModelSerializer[Any]):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateTimeField: MomentField,
    }

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := sorted(data.keys() - self.fields.keys())):
            raise serializers.ValidationError(
                {unknown[0]: [f"Unknown field. There are: {', '.join(self.fields)}."]}
            )
        return super().to_internal_value(data)


@cache
def entry_serializer(slug: str) -> type[EntrySerializer]:
    model = KINDS[slug].model
    own = [field for field in own_fields(model) if field.editable]
    declared: dict[str, Any] = {
        "kind": serializers.ChoiceField([slug]),
        "venues": serializers.ListField(child=serializers.CharField(), required=model.needs_venues),
    }
    for field in own:
        if field.related_model is Record:
            declared[field.name] = SequenceField(help_text="The sequence of the announcement.")
        elif isinstance(field, CodesField):
            declared[field.name] = serializers.ListField(
                child=serializers.CharField(), required=not field.blank
            )
    names = ["kind", "venues", *(field.name for field in own)]
    meta = type("Meta", (), {"model": model, "fields": names, "ref_name": f"New{model.__name__}"})
    return type(f"New{model.__name__}Serializer", (EntrySerializer,), {**declared, "Meta": meta})
