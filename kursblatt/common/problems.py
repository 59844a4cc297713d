"""Errors as `application/problem+json` (RFC 9457)."""

import logging
from http import HTTPStatus
from typing import Any

from django.db import Error as DatabaseError
from django.http import Http404, JsonResponse
from rest_framework import exceptions

from journal.errors import NotAllowed, Refusal

logger = logging.getLogger(__name__)

CONTENT_TYPE = "application/problem+json"


class Problem(Exception):
    def __init__(self, status: int, detail: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(detail)
        self.status = status
        self.detail = detail
        self.headers = headers or {}

    def response(self) -> JsonResponse:
        body = {"type": "about:blank", "title": HTTPStatus(self.status).phrase, "status": self.status}
        return JsonResponse(
            {**body, "detail": self.detail},
            status=self.status,
            content_type=CONTENT_TYPE,
            headers={"Cache-Control": "no-store", **self.headers},
            json_dumps_params={"ensure_ascii": True},
        )


def _sentences(detail: Any, place: str = "") -> list[str]:
    """Flatten the nested errors of a serializer, each with the names of its fields in front."""
    if isinstance(detail, dict):
        return [text for name, item in detail.items() for text in _sentences(item, f"{place}{name}: ")]
    if isinstance(detail, list):
        return [text for item in detail for text in _sentences(item, place)]
    return [f"{place}{detail}"]


def as_problem(error: Exception) -> Problem:
    """The answer to any exception. An unexpected one is logged, and its message is not sent."""
    match error:
        case Problem():
            return error
        case exceptions.APIException():
            return Problem(error.status_code, " ".join(_sentences(error.detail)))
        case Http404():
            return Problem(404, "There is nothing at this address.")
        case NotAllowed():
            return Problem(403, str(error))
        case Refusal():
            return Problem(422, str(error))
    logger.error("The API could not answer", exc_info=error)
    if isinstance(error, DatabaseError):
        return Problem(503, "The database is not available.", {"Retry-After": "1"})
    return Problem(500, "The server failed.")
