"""Released announcements."""

import re
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, PolymorphicProxySerializer, extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from journal.models import Record
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView, Pages
from kursblatt.common.problems import Problem
from kursblatt.intake.entries import entry_serializer
from kursblatt.intake.keys import find_key, sendable_kinds
from kursblatt.intake.models import ApiKey
from kursblatt.intake.receive_entries import receive_entries
from kursblatt.search.filters import RecordFilter


class AnnouncementSerializer(serializers.Serializer[Record]):
    sequence = serializers.IntegerField()
    kind = serializers.CharField()
    action = serializers.ChoiceField(["announce", "correct", "withdraw"], source="data.action")
    summary = serializers.CharField()
    isin = serializers.CharField(allow_null=True, help_text="Where it is about one instrument.")
    venues = serializers.ListField(child=serializers.CharField())
    announced_on = serializers.DateField()
    released_at = serializers.DateTimeField()
    notice_number = serializers.CharField(allow_blank=True)
    replaces = serializers.IntegerField(allow_null=True, source="data.replaces")
    replaced_by = serializers.IntegerField(allow_null=True, source="successor.sequence")
    explanation = serializers.CharField(allow_blank=True, source="data.explanation")
    content = serializers.DictField(source="data.content", help_text="The fields of its kind.")
    notice = serializers.DictField(allow_null=True, source="data.notice", help_text="A notice's text.")
    hash = serializers.CharField()


class ReceiptSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(["released", "submitted", "rejected"])
    draft = serializers.IntegerField(help_text="Its number at the desk.")
    sequence = serializers.IntegerField(allow_null=True, help_text="Its place in the journal, once released.")
    summary = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField())
    warning_codes = serializers.ListField(child=serializers.CharField(), help_text="One for each warning.")


class ReceiptsSerializer(serializers.Serializer[Any]):
    results = ReceiptSerializer(many=True, help_text="One for each entry of a list, in its order.")


_ENTRY = PolymorphicProxySerializer(
    "NewEntry", {slug: entry_serializer(slug) for slug in sendable_kinds()}, "kind"
)
_ENTRY_LIST: Any = serializers.ListSerializer(child=_ENTRY)
_ANSWER = PolymorphicProxySerializer("Answer", [ReceiptSerializer, ReceiptsSerializer], None)


@extend_schema(tags=["announcements"])
class AnnouncementList(ExchangeView, ListAPIView[Record]):
    """Released announcements, the latest first. Drafts are never shown."""

    queryset = Record.objects.none()
    serializer_class = AnnouncementSerializer
    filterset_class = RecordFilter
    pagination_class = Pages
    order = "-sequence"
    read_cursor = staticmethod(parameters.whole_number)

    def get_queryset(self) -> QuerySet[Record]:
        if not self.has_exchange:
            return self.queryset
        return self.exchange.records.select_related("replaced_by")

    def _authenticate(self, request: Request) -> ApiKey:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        key = find_key(secret.strip()) if scheme.lower() == "bearer" else None
        if key is None:
            raise Problem(401, "Send a valid key as `Authorization: Bearer`.", {"WWW-Authenticate": "Bearer"})
        if key.exchange_id != self.exchange.pk:
            raise Problem(403, "This key belongs to another exchange.")
        return key

    @extend_schema(
        operation_id="announce",
        auth=[{"key": []}],  # type: ignore[list-item]
        parameters=[
            OpenApiParameter("Idempotency-Key", str, "header", required=True, pattern="^[!-~]{1,255}$")
        ],
        request=PolymorphicProxySerializer("NewEntries", [_ENTRY, _ENTRY_LIST], None, many=False),
        responses={201: _ANSWER, 202: _ANSWER},
    )
    def post(self, request: Request, **_path: str) -> HttpResponse:
        """Send an entry, or a list that is taken all or none.

        A suspension or resumption is released at once; any other kind awaits approval. The status is 201 if all
        is released, and else 202.
        """
        key = self._authenticate(request)
        idempotency_key = request.headers.get("Idempotency-Key", "")
        if not re.fullmatch(r"[ -~]{1,255}", idempotency_key):
            raise Problem(400, "Send an Idempotency-Key of 1 to 255 printable ASCII characters.")
        try:
            body = request.data
        except RecursionError:
            raise Problem(400, "The JSON is nested too deeply.") from None
        receipt = receive_entries(self.exchange, key, idempotency_key, body)
        return HttpResponse(receipt.body, status=receipt.status, content_type="application/json")


class AnnouncementDetail(ExchangeView):
    @extend_schema(operation_id="announcement", tags=["announcements"], responses=AnnouncementSerializer)
    def get(self, request: Request, sequence: int, **_path: Any) -> Response:
        """One announcement, by its sequence in the journal."""
        if record := self.exchange.records.filter(sequence=sequence).first():
            return Response(AnnouncementSerializer(record).data)
        raise Problem(404, f"There is no announcement {sequence}.")
