"""Suspensions, liftings and removals in the EU's form."""

from datetime import UTC
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.eu_form import ACTIONS, Row, reportable, rows_of
from journal.models import Record
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView, Pages
from kursblatt.common.csv_export import csv_response, latest_first
from kursblatt.search.filters import RecordFilter


class EuRowSerializer(serializers.Serializer[Any]):
    published_at = serializers.DateTimeField(default_timezone=UTC)
    action = serializers.ChoiceField(ACTIONS)
    reason = serializers.CharField()
    effective_from = serializers.DateTimeField(default_timezone=UTC)
    effective_to = serializers.DateTimeField(default_timezone=UTC, allow_null=True)
    ongoing = serializers.BooleanField()
    mics = serializers.ListField(child=serializers.CharField())
    issuer_name = serializers.CharField()
    lei = serializers.CharField()
    isin = serializers.CharField()
    instrument_name = serializers.CharField()
    related_derivatives = serializers.ListField(child=serializers.CharField())
    other_related_instruments = serializers.ListField(child=serializers.CharField())
    comments = serializers.CharField()
    announcement = serializers.IntegerField()


class EuFormView(ExchangeView):
    queryset = Record.objects.none()
    filterset_class = RecordFilter

    def get_queryset(self) -> QuerySet[Record]:
        return reportable(self.exchange) if self.has_exchange else self.queryset


class EuFormList(EuFormView):
    """In the form of Regulation (EU) 2017/1005, Table 2, the latest first. `limit` counts announcements."""

    pagination_class = Pages
    order = "-sequence"
    read_cursor = staticmethod(parameters.whole_number)

    @extend_schema(operation_id="eu_form", tags=["status"], responses=EuRowSerializer(many=True))
    def get(self, request: Request, **_path: str) -> Response:
        records = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        rows = rows_of(self.exchange, records, timezone.now())
        return self.get_paginated_response(EuRowSerializer(rows, many=True).data)


class EuFormFile(EuFormView):
    """The same as one CSV file."""

    @extend_schema(
        operation_id="eu_form_csv",
        tags=["status"],
        filters=True,
        responses={(200, "text/csv"): OpenApiTypes.STR},
    )
    def get(self, request: Request, **_path: str) -> HttpResponseBase:
        records = latest_first(self.filter_queryset(self.get_queryset()), "sequence")
        name = f"suspensions-{self.exchange.code}.csv"
        return csv_response(name, Row._fields, rows_of(self.exchange, records, timezone.now()))
