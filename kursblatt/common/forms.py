"""Form fields that the site and the filters share."""

from typing import Any

from django import forms

from journal.fields import check_year


class DayInput(forms.DateField):
    default_validators = [check_year]

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        super().__init__(**{**kwargs, "input_formats": ["%Y-%m-%d", "%d.%m.%Y"], "widget": widget})
