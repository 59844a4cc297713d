"""Whether this web process lives, and whether it can serve."""

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache

from journal.errors import Refusal
from journal.models import Exchange
from kursblatt.operation.database import check_database

_migrated: list[bool] = []


@never_cache
def alive(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@never_cache
def ready(request: HttpRequest) -> HttpResponse:
    """Redis does not count: without it, status is still read and released."""
    try:
        if not _migrated:
            check_database()
            _migrated.append(True)
        Exchange.objects.exists()
    except (Refusal, DatabaseError) as error:
        cause = (
            "the database is not migrated" if isinstance(error, Refusal) else "the database does not answer"
        )
        return JsonResponse({"status": "unavailable", "cause": cause}, status=503)
    return JsonResponse({"status": "ok"})
