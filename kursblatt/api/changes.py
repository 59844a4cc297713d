"""The journal in order: by the page, and as it grows."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from instruments.status import head_sequence
from kursblatt.answers.changes import FOLLOW, Follow, changes_after
from kursblatt.answers.status import encode
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView
from kursblatt.api.status import PeriodSerializer

AFTER = OpenApiParameter(
    "after", OpenApiTypes.INT, description="The last sequence that you have. Default: 0."
)


class TimelineSerializer(serializers.Serializer[Any]):
    venue = serializers.CharField()
    isin = serializers.CharField()
    periods = PeriodSerializer(
        many=True, help_text="They replace all you hold. None: nothing is known any more."
    )


class ChangeSerializer(serializers.Serializer[Any]):
    sequence = serializers.IntegerField()
    kind = serializers.CharField()
    released_at = serializers.DateTimeField()
    hash = serializers.CharField()
    previous_hash = serializers.CharField()
    timelines = TimelineSerializer(many=True, help_text="Each status timeline that this record changed.")
    payload = serializers.DictField(help_text="What the hash covers.")


class ChangesSerializer(serializers.Serializer[Any]):
    sequence = serializers.IntegerField(help_text="Where the journal ends.")
    next = serializers.CharField(allow_null=True)
    results = ChangeSerializer(many=True)


class ChangesView(ExchangeView):
    """Journal records in order, without a gap."""

    query = [AFTER, parameters.LIMIT]

    @extend_schema(operation_id="changes", tags=["journal"], responses=ChangesSerializer)
    def get(self, request: Request, **_path: str) -> HttpResponse:
        after = parameters.optional(request.query_params, "after", parameters.whole_number) or 0
        changes = changes_after(self.exchange, after, parameters.limit(request.query_params))
        head = head_sequence(self.exchange)
        next_url = None
        if changes and changes[-1][0] < head:
            next_url = replace_query_param(request.build_absolute_uri(), "after", changes[-1][0])
        # Each record is JSON text already.
        results = ",".join(text for _sequence, text in changes)
        body = f'{{"sequence":{head},"next":{encode(next_url)},"results":[{results}]}}'
        return HttpResponse(body, content_type="application/json")


class StreamView(ExchangeView):
    """The records of `changes` as server-sent events, with the sequence as `id`.

    An event named `heartbeat` gives the latest sequence whenever the stream has caught up and every few seconds.
    """

    query = [AFTER]

    @extend_schema(
        operation_id="stream",
        tags=["journal"],
        parameters=[
            OpenApiParameter("Last-Event-ID", OpenApiTypes.INT, "header", description="Outranks `after`.")
        ],
        responses={(200, "text/event-stream"): OpenApiTypes.STR},
    )
    def get(self, request: Request, **_path: str) -> HttpResponse:
        after = parameters.optional(request.query_params, "after", parameters.whole_number) or 0
        if resumed := request.headers.get("Last-Event-ID"):
            after = parameters.read("Last-Event-ID", resumed, parameters.whole_number)
        if request.method == "GET":
            # `kursblatt.server` finds this note, and sends the events from its event loop.
            request.META[FOLLOW] = Follow(self.exchange, after, head_sequence(self.exchange))
        headers = {"X-Accel-Buffering": "no", "Cache-Control": "no-store"}
        return HttpResponse(content_type="text/event-stream", headers=headers)
