"""Whether this web process lives, and whether it can serve."""

from functools import cache

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache

from journal.errors import Refusal
from journal.models import Exchange
from kursblatt.operation.database import check_database


@cache
def _check_database_once() -> None:
    """Loading the migrations is slow. `cache` keeps no exception, so the check is repeated until it passes."""
    check_database()


def _unavailable(cause: str) -> HttpResponse:
    return JsonResponse({"status": "unavailable", "cause": cause}, status=503)


@never_cache
def alive(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@never_cache
def ready(request: HttpRequest) -> HttpResponse:
    """Redis does not count: without it, status is still read and released."""
    try:
        _check_database_once()
        Exchange.objects.exists()
    except Refusal:
        return _unavailable("the database is not migrated")
    except DatabaseError:
        return _unavailable("the database does not answer")
    return JsonResponse({"status": "ok"})
