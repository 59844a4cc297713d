"""Rulebooks: the text on a day, the changes between two days, and a provision's history."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from journal.view import JournalView
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView
from kursblatt.common.iso_dates import iso_day
from kursblatt.common.problems import Problem
from rulebooks.text.changes import Change, changes_between
from rulebooks.text.render import change_html, change_json
from rulebooks.versions import History, published_rulebooks


class ProvisionSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(help_text="Stays the same when the provision is renumbered.")
    number = serializers.CharField()
    title = serializers.CharField(allow_blank=True)
    text = serializers.CharField(allow_blank=True, help_text="One line per paragraph, item or table row.")
    part = serializers.CharField(allow_blank=True)


class VersionSerializer(serializers.Serializer[Any]):
    effective_on = serializers.DateField()
    announcement = serializers.IntegerField(source="sequence")


class RulebookSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField()
    title = serializers.CharField()
    on = serializers.DateField()
    versions = VersionSerializer(many=True, help_text="Future ones too.")
    provisions = ProvisionSerializer(many=True)


class RedlineSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    number = serializers.CharField()
    old_number = serializers.CharField(allow_null=True)
    change = serializers.ChoiceField(["inserted", "changed", "renumbered", "moved", "repealed"])
    html = serializers.CharField(help_text="The redline, with `<ins>` and `<del>`.")


class HistorySerializer(RedlineSerializer, VersionSerializer):
    pass


def _redline(change: Change) -> dict[str, Any]:
    data = change_json(change)
    return {**data, "html": change_html(data)}


def _day_parameter(name: str, **options: Any) -> OpenApiParameter:
    return OpenApiParameter(name, OpenApiTypes.DATE, **options)


class RulebookView(ExchangeView):
    def history(self) -> History:
        slug = self.kwargs["slug"]
        history = History(JournalView(self.exchange), slug)
        if not history.versions:
            raise Problem(404, f"There is no rulebook “{slug}”.")
        return history

    def day(self, name: str) -> date:
        """The query parameter `name`, or else today."""
        return parameters.optional(self.request.query_params, name, iso_day) or timezone.localdate()


class RulebookList(ExchangeView):
    @extend_schema(
        operation_id="rulebooks",
        tags=["rulebooks"],
        responses=inline_serializer(
            "Rulebooks",
            {
                "results": serializers.ListField(child=serializers.DictField()),
                "next": serializers.CharField(allow_null=True),
            },
        ),
    )
    def get(self, request: Request, **_path: str) -> Response:
        """Each rulebook's `slug` and `title`."""
        results = [
            {"slug": slug, "title": title} for slug, title in published_rulebooks(self.exchange).items()
        ]
        return Response({"results": results, "next": None})


class RulebookText(RulebookView):
    """The provisions in force on a day; none before the first version takes effect."""

    query = [_day_parameter("on", description="Default: today.")]

    @extend_schema(operation_id="rulebook", tags=["rulebooks"], responses=RulebookSerializer)
    def get(self, request: Request, slug: str, **_path: str) -> Response:
        history = self.history()
        day = self.day("on")
        part = ""
        provisions = []
        for provision in history.text_on(day):
            if provision.is_part:
                part = provision.heading
            else:
                provisions.append({**asdict(provision), "part": part})
        answer = {"slug": slug, "title": history.title_on(day), "on": day, "versions": history.versions}
        return Response(RulebookSerializer({**answer, "provisions": provisions}).data)


class RulebookChanges(RulebookView):
    """The provisions that differ between two days."""

    query = [_day_parameter("from", required=True), _day_parameter("to", description="Default: today.")]

    @extend_schema(
        operation_id="rulebook_changes",
        tags=["rulebooks"],
        responses=inline_serializer("RulebookChanges", {"changes": RedlineSerializer(many=True)}),
    )
    def get(self, request: Request, **_path: str) -> Response:
        history = self.history()
        first = parameters.required(request.query_params, "from", iso_day)
        changes = changes_between(history.text_on(first), history.text_on(self.day("to")))
        redlines = [_redline(change) for change in changes if not change.provision.is_part]
        return Response({"changes": RedlineSerializer(redlines, many=True).data})


class ProvisionHistory(RulebookView):
    @extend_schema(
        operation_id="provision_history",
        tags=["rulebooks"],
        responses=inline_serializer("ProvisionHistory", {"history": HistorySerializer(many=True)}),
    )
    def get(self, request: Request, provision: str, **_path: str) -> Response:
        """Every change of the provision with this `id`, future ones too."""
        steps = [
            {**vars(version), **_redline(change)}
            for version, change in self.history().of_provision(provision)
        ]
        if not steps:
            raise Problem(404, f"There is no provision with the id “{provision}”.")
        return Response({"history": HistorySerializer(steps, many=True).data})
