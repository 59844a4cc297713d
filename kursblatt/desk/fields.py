"""Form fields that read values the way tables are read."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from journal import german
from journal.errors import Refusal
from journal.tables.numbers import read_number
from journal.tables.values import read_date, read_moment, read_time
from journal.validation import as_validation_error


class TypedField(forms.Field):
    """A text box whose content one of the table readers turns into a value."""

    placeholder: Any = ""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.TextInput({"placeholder": self.placeholder, "size": 20}), **kwargs)

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        raise NotImplementedError

    def prepare_value(self, value: Any) -> Any:
        return value if value is None or isinstance(value, str) else self.show(value)

    def to_python(self, value: Any) -> Any:
        text = " ".join(str(value or "").split())
        with as_validation_error():
            return self.read(text) if text else None


class DayFormField(TypedField):
    placeholder = _("DD.MM.YYYY")

    def read(self, text: str) -> date:
        return read_date(text, timezone.localdate())

    def show(self, value: date) -> str:
        return german.short_date(value)


class TimeFormField(TypedField):
    placeholder = "HH:MM"

    def read(self, text: str) -> time:
        return read_time(text)

    def show(self, value: time) -> str:
        return value.isoformat("seconds" if value.second else "minutes")


class MomentFormField(TypedField):
    """In the active time zone, which the desk sets to the exchange's."""

    placeholder = _("DD.MM.YYYY HH:MM")

    def read(self, text: str) -> datetime:
        return read_moment(text, timezone.localdate(), timezone.get_current_timezone())

    def show(self, value: datetime) -> str:
        local = timezone.localtime(value)
        is_repeated_hour = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        return (
            f"{local:%d.%m.%Y %H:%M}"
            + (f":{local:%S}" * bool(local.second))
            + (f" {local:%z}" * is_repeated_hour)
        )


class NumberFormField(TypedField):
    """With the decimal mark of the desk's language deciding what could be read both ways."""

    def read(self, text: str) -> Decimal:
        value = read_number(text, get_format("DECIMAL_SEPARATOR"))
        return Decimal(f"{value.normalize():f}")

    def show(self, value: Decimal) -> str:
        return f"{value.normalize():f}".replace(".", get_format("DECIMAL_SEPARATOR"))


class WholeNumberFormField(TypedField):
    """A browser's own number box reads the German 10.000 as ten."""

    def read(self, text: str) -> int:
        value = read_number(text, get_format("DECIMAL_SEPARATOR"))
        if value != int(value):
            raise Refusal(gettext("“%(text)s” is not a whole number.") % {"text": text})
        return int(value)

    def show(self, value: int) -> str:
        return str(value)


def codes_field(choices: Any, **kwargs: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        choices=choices, widget=forms.CheckboxSelectMultiple({"class": "choices"}), **kwargs
    )
