"""What an operation says when it will not act, or acts with a reservation."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models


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
        instance.full_clean(exclude={"announcement"}, validate_unique=False)
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in instance._meta.fields}
        findings = [
            message if name == NON_FIELD_ERRORS else f"{labels[name]}: {message}"
            for name, messages in error.message_dict.items()
            for message in messages
        ]
        raise Refusal(" ".join(findings)) from error
