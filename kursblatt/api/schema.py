"""Adds what all routes share to the OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

from kursblatt.common.problems import CONTENT_TYPE


class ProblemSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    title = serializers.CharField()
    status = serializers.IntegerField()
    detail = serializers.CharField()


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        return self.view.own_parameters() if self.method == "GET" else []  # type: ignore[attr-defined]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation is not None:
            problem = self.resolve_serializer(ProblemSerializer, "response").ref
            operation["responses"]["default"] = {
                "description": "An error; `detail` names the cause.",
                "content": {CONTENT_TYPE: {"schema": problem}},
            }
        return operation
