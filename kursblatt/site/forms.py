"""Form fields of the site."""

from datetime import datetime
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils import timezone

from journal.clock import day_start
from journal.tables.values import read_day_or_moment
from journal.validation import as_validation_error


class MomentInput(forms.Field):
    """Exchange time, or ISO 8601 with an offset."""

    widget = forms.TextInput({"type": "datetime-local"})

    def to_python(self, value: Any) -> datetime | None:
        if not value:
            return None
        zone: Any = timezone.get_current_timezone()
        with as_validation_error():
            moment = read_day_or_moment(value.strip(), timezone.localdate(), zone)
        return moment if isinstance(moment, datetime) else day_start(moment, zone)


def cursor(request: HttpRequest) -> int | None:
    """The sequence before which a page of a list begins."""
    text = request.GET.get("before", "")
    return int(text) if text.isdecimal() and len(text) < 18 else None
