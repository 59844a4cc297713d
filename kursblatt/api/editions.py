"""Closed editions."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django_filters import DateFilter, FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request

from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView, Pages
from kursblatt.common.iso_dates import iso_day
from kursblatt.common.problems import Problem
from kursblatt.editions.models import Edition


class EditionSerializer(serializers.Serializer[Edition]):
    date = serializers.DateField()
    number = serializers.IntegerField()
    closed_at = serializers.DateTimeField()
    entry_count = serializers.IntegerField()
    url = serializers.SerializerMethodField(
        help_text="Its page. Add `.pdf`, `.html` or `.json` for the files."
    )

    def get_url(self, edition: Edition) -> str:
        return self.context["request"].build_absolute_uri(edition.get_absolute_url())


class SectionSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    title = serializers.CharField()
    entries = serializers.ListField(child=serializers.DictField())
    brokers = serializers.ListField(child=serializers.DictField())


class DocumentSerializer(serializers.Serializer[Any]):
    format = serializers.IntegerField()
    exchange = serializers.CharField()
    date = serializers.DateField()
    number = serializers.IntegerField()
    closed_at = serializers.DateTimeField()
    journal_head = serializers.CharField(help_text="The hash of the journal's last record at closing.")
    journal_sequence = serializers.IntegerField()
    publisher = serializers.DictField()
    sections = SectionSerializer(many=True)


class EditionFilter(FilterSet):
    date_from = DateFilter("date", "gte", input_formats=["%Y-%m-%d"])
    date_to = DateFilter("date", "lte", input_formats=["%Y-%m-%d"])

    class Meta:
        model = Edition
        fields: list[str] = []


@extend_schema(tags=["editions"])
class EditionList(ExchangeView, ListAPIView[Edition]):
    """Closed editions, the latest first."""

    queryset = Edition.objects.none()
    serializer_class = EditionSerializer
    filterset_class = EditionFilter
    pagination_class = Pages
    order = "-date"
    read_cursor = staticmethod(iso_day)

    def get_queryset(self) -> QuerySet[Edition]:
        return self.exchange.editions.defer("document") if self.has_exchange else self.queryset


class EditionDetail(ExchangeView):
    @extend_schema(operation_id="edition", tags=["editions"], responses=DocumentSerializer)
    def get(self, request: Request, date: str, **_path: str) -> HttpResponse:
        """The edition's frozen JSON, byte for byte."""
        day = parameters.read("date", date, iso_day)
        if edition := self.exchange.editions.filter(date=day).first():
            return HttpResponse(edition.file("json"), content_type="application/json")
        raise Problem(404, f"There is no edition of {day}.")
