"""The API's answers to a failure and to an unknown route."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt

from kursblatt.common.problems import Problem, as_problem


def handle(error: Exception, _context: Any) -> JsonResponse:
    return as_problem(error).response()


@csrf_exempt
def no_such_route(_request: HttpRequest) -> JsonResponse:
    return Problem(404, "There is no such route. /api/docs lists them.").response()
