"""What all routes of an exchange share."""

from functools import cached_property
from typing import Any, ClassVar

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone, translation
from django.utils.cache import patch_cache_control
from drf_spectacular.utils import OpenApiParameter
from rest_framework.generics import GenericAPIView
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from journal.errors import Refusal
from journal.models import Exchange, Venue
from kursblatt.api import parameters
from kursblatt.common.iso_dates import iso_moment
from kursblatt.common.problems import Problem


def find_exchange(code: str) -> Exchange:
    if exchange := Exchange.objects.filter(code=code).first():
        return exchange
    raise Problem(404, f"Unknown exchange “{code}”.")


class Pages(BasePagination):
    """Pages by the view's unique `order`. The cursor is the last value of the page before."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        limit = parameters.limit(request.query_params)
        field = view.order.lstrip("-")
        cursor = parameters.optional(request.query_params, "cursor", view.read_cursor)
        if cursor is not None:
            lookup = "lt" if view.order.startswith("-") else "gt"
            queryset = queryset.filter(**{f"{field}__{lookup}": cursor})
        # One row more shows whether there is a next page.
        rows = list(queryset.order_by(view.order)[: limit + 1])
        self.next = None
        if len(rows) > limit:
            last = getattr(rows[limit - 1], field)
            self.next = replace_query_param(request.build_absolute_uri(), "cursor", str(last))
        return rows[:limit]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.next})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"results": schema, "next": {"type": "string", "nullable": True}}
        return {"type": "object", "required": ["results", "next"], "properties": properties}


class AlwaysJson(BaseContentNegotiation):
    def select_parser(self, request: Request, parsers: Any) -> Any:
        return parsers[0]

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class ExchangeView(GenericAPIView[Any]):
    """Speaks English, answers in exchange time, and refuses a parameter that it does not know."""

    content_negotiation_class = AlwaysJson
    #: The query parameters beside those of the filter set and of paging. The schema lists them too.
    query: ClassVar[list[OpenApiParameter]] = []

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with translation.override("en"), timezone.override(None):
            response = super().dispatch(request, *args, **kwargs)
        patch_cache_control(response, no_cache=True)
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.exchange = find_exchange(kwargs["exchange"])
        timezone.activate(self.exchange.zone)
        known = {parameter.name for parameter in self.own_parameters()}
        if filters := getattr(self, "filterset_class", None):
            known |= filters.base_filters.keys()
        parameters.check_names(request.query_params, known if request.method != "POST" else ())

    def own_parameters(self) -> list[OpenApiParameter]:
        paging = [parameters.LIMIT, parameters.CURSOR] if self.pagination_class else []
        return [*self.query, *paging]

    @property
    def has_exchange(self) -> bool:
        """False while the OpenAPI schema is generated, which calls `get_queryset` outside a route."""
        return hasattr(self, "exchange")

    @cached_property
    def venue(self) -> Venue:
        try:
            return self.exchange.venue(self.kwargs["venue"])
        except Refusal as refusal:
            raise Problem(404, str(refusal)) from refusal

    def moment(self, name: str) -> Any:
        """The query parameter `name` as a datetime, or None if it is not given."""
        return parameters.optional(self.request.query_params, name, iso_moment, self.exchange.zone)
