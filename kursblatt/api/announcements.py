"""Released announcements."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from journal.models import Record
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView, Pages
from kursblatt.api.problems import Problem
from kursblatt.filters import RecordFilter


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
        return (
            self.exchange.records.select_related("replaced_by")
            if hasattr(self, "exchange")
            else self.queryset
        )


class AnnouncementDetail(ExchangeView):
    @extend_schema(operation_id="announcement", tags=["announcements"], responses=AnnouncementSerializer)
    def get(self, request: Request, sequence: int, **_path: Any) -> Response:
        """One announcement, by its sequence in the journal."""
        if record := self.exchange.records.filter(sequence=sequence).first():
            return Response(AnnouncementSerializer(record).data)
        raise Problem(404, f"There is no announcement {sequence}.")
