"""What an operation says when it will not act, or acts with a reservation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.translation import gettext as _


class Refusal(Exception):
    """An operation was refused and nothing was stored. The message names the cause."""


class NotAllowed(Refusal):
    """The actor lacks the right to do this."""


class Outdated(Refusal):
    """What the actor acts on has been changed since they saw it."""


@dataclass(frozen=True)
class Caution:
    """Something a person should know about a release. It does not stop the release."""

    message: str
    code: str = ""


class Unconfirmed(Refusal):
    """The operation has warnings that the person has not confirmed."""

    def __init__(self, cautions: list[Caution]) -> None:
        super().__init__(_("Read the warnings and confirm them."))
        self.cautions = cautions


@contextmanager
def as_validation_error() -> Iterator[None]:
    """For validators and form fields that use a reader which raises `Refusal`."""
    try:
        yield
    except Refusal as refusal:
        raise ValidationError(str(refusal)) from refusal


def validate(instance: models.Model) -> None:
    """Run a model's validation and turn its findings into one `Refusal` that names the fields."""
    try:
        # A line is checked before its announcement exists, and many at a time.
        # JSON fields are written by code, and checking one means encoding all of it.
        unchecked = {field.name for field in instance._meta.fields if isinstance(field, models.JSONField)}
        instance.full_clean(exclude={"announcement", *unchecked}, validate_unique=False)
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in instance._meta.fields}
        findings = [
            message if name == NON_FIELD_ERRORS else f"{labels[name]}: {message}"
            for name, messages in error.message_dict.items()
            for message in messages
        ]
        raise Refusal(" ".join(findings)) from error


def checker(model: type[models.Model], name: str) -> Callable[[Any], Any]:
    """Runs one field's validators and returns the value, for input too long to build an instance of each row."""
    validators = model._meta.get_field(name).validators  # type: ignore[union-attr]

    def check(value: Any) -> Any:
        try:
            for validator in validators:
                validator(value)
        except ValidationError as error:
            raise Refusal(" ".join(error.messages)) from error
        return value

    return check
