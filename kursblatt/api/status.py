"""Trading status."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.status import status_of
from instruments.timeline import STATUSES
from journal.securities import read_isin
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView


class StatusSerializer(serializers.Serializer[Any]):
    isin = serializers.CharField()
    venue = serializers.CharField()
    at = serializers.DateTimeField()
    status = serializers.ChoiceField(STATUSES)
    market_open = serializers.BooleanField(help_text="By this instrument's own hours.")
    tradable = serializers.BooleanField(help_text="`active` while the market is open.")
    since = serializers.DateTimeField(allow_null=True)
    until = serializers.DateTimeField(allow_null=True)
    reason = serializers.CharField(allow_blank=True)
    segment = serializers.CharField(allow_blank=True)
    announcement = serializers.IntegerField(
        allow_null=True, help_text="The sequence of the record that says so."
    )
    sequence = serializers.IntegerField(help_text="The journal's last record that this answer takes in.")


class StatusView(ExchangeView):
    """May this instrument trade on this venue, and which announcement says so?"""

    query = [parameters.AT, parameters.KNOWN_AT]

    @extend_schema(operation_id="status", tags=["status"], responses=StatusSerializer)
    def get(self, request: Request, isin: str, **_path: str) -> Response:
        at = self.moment("at") or timezone.now()
        status = status_of(self.venue, parameters.read("isin", isin, read_isin), at, self.moment("known_at"))
        return Response(StatusSerializer(status).data)
