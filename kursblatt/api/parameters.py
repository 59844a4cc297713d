"""Values in a route's path and query. A bad one is a 400 that names it."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from django.http import QueryDict
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter

from journal.errors import Refusal
from kursblatt.common.problems import Problem

T = TypeVar("T")

DEFAULT_LIMIT = 200
MAX_LIMIT = 10_000

LIMIT = OpenApiParameter(
    "limit",
    {"type": "integer", "minimum": 1, "maximum": MAX_LIMIT, "default": DEFAULT_LIMIT},
    description="Results per page.",
)
CURSOR = OpenApiParameter("cursor", OpenApiTypes.STR, description="Taken from `next`.")
AT = OpenApiParameter(
    "at", OpenApiTypes.STR, description="ISO 8601; without an offset, exchange time. Default: now."
)
KNOWN_AT = OpenApiParameter(
    "known_at",
    OpenApiTypes.STR,
    description="Answer from what had been released by this moment. Default: now.",
)


def check_names(query: QueryDict, known: Collection[str]) -> None:
    """Refuse a parameter that is unknown, repeated or empty."""
    for name, values in query.lists():
        if name not in known:
            names = ", ".join(sorted(known)) or "none"
            raise Problem(400, f"Unknown parameter “{name}”. This route takes: {names}.")
        if len(values) > 1:
            raise Problem(400, f"The parameter “{name}” is given more than once.")
        if not values[0] or "\0" in values[0]:
            raise Problem(400, f"The parameter “{name}” is empty or not text.")


def read(name: str, text: str, reader: Callable[..., T], *args: Any) -> T:
    """`reader(text, *args)`, with its `Refusal` turned into a 400 that names the parameter."""
    try:
        return reader(text, *args)
    except Refusal as refusal:
        raise Problem(400, f"{name}: {refusal}") from refusal


def optional(query: Mapping[str, Any], name: str, reader: Callable[..., T], *args: Any) -> T | None:
    return read(name, query[name], reader, *args) if name in query else None


def required(query: Mapping[str, Any], name: str, reader: Callable[..., T], *args: Any) -> T:
    if name not in query:
        raise Problem(400, f"The parameter “{name}” is needed.")
    return read(name, query[name], reader, *args)


def whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise Refusal(f"“{text}” is not a whole number of at most 18 digits.")
    return int(text)


def limit(query: Mapping[str, Any]) -> int:
    wanted = optional(query, "limit", whole_number)
    if wanted is not None and not 1 <= wanted <= MAX_LIMIT:
        raise Problem(400, f"limit: give 1 to {MAX_LIMIT}, and follow `next` for more.")
    return wanted or DEFAULT_LIMIT
