"""Django's validation, with its findings as a `Refusal`, and the other way round."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.db.models import F, Q

from journal.errors import Refusal

_COMPARISONS = {"": operator.eq, "lt": operator.lt, "lte": operator.le, "gt": operator.gt, "gte": operator.ge}


@contextmanager
def as_validation_error() -> Iterator[None]:
    """For validators and form fields that use a reader which raises `Refusal`."""
    try:
        yield
    except Refusal as refusal:
        raise ValidationError(str(refusal)) from refusal


def _loaded_relations(instance: models.Model) -> Iterator[str]:
    """Django would ask the database whether each of these rows exists, although it was just read."""
    for field in instance._meta.fields:
        if isinstance(field, models.ForeignKey) and field.get_cached_value(instance, None) is not None:
            yield field.name


def _holds(condition: Q, instance: models.Model) -> bool | None:
    """A check constraint's condition in Python. None stands for SQL's "unknown", which passes a check."""
    results = []
    for child in condition.children:
        if isinstance(child, Q):
            results.append(_holds(child, instance))
            continue
        path, wanted = child  # type: ignore[misc]
        name, _separator, lookup = path.partition("__")
        value = getattr(instance, name)
        if lookup == "isnull":
            results.append((value is None) == wanted)
        elif wanted is None:
            results.append(value is None)
        else:
            other = getattr(instance, wanted.name) if isinstance(wanted, F) else wanted  # type: ignore[attr-defined]
            results.append(None if value is None or other is None else _COMPARISONS[lookup](value, other))
    # One True decides an OR, and one False an AND. Failing that, one unknown makes the whole unknown.
    deciding = condition.connector == Q.OR
    if deciding not in results and None in results:
        return None
    result = deciding if deciding in results else not deciding
    return result != condition.negated


def _meets_constraints(instance: models.Model) -> bool:
    """True where it is plain that all constraints hold. Django needs a query for each, which slows a long import."""
    return all(
        isinstance(constraint, models.CheckConstraint)
        and isinstance(constraint.condition, Q)
        and _holds(constraint.condition, instance) is not False
        for _model, constraints in instance.get_constraints()
        for constraint in constraints
    )


def validate(instance: models.Model) -> None:
    """Run a model's validation and turn its findings into one `Refusal` that names the fields."""
    try:
        # A line is checked before its announcement exists, and many at a time.
        # JSON fields are written by code, and checking one means encoding all of it.
        unchecked = {field.name for field in instance._meta.fields if isinstance(field, models.JSONField)}
        unchecked |= {"announcement", *_loaded_relations(instance)}
        instance.full_clean(exclude=unchecked, validate_unique=False, validate_constraints=False)
        if not _meets_constraints(instance):
            instance.validate_constraints(exclude={"announcement"})
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in instance._meta.fields}
        findings = [
            message if name == NON_FIELD_ERRORS else f"{labels[name]}: {message}"
            for name, messages in error.message_dict.items()
            for message in messages
        ]
        raise Refusal(" ".join(findings)) from error
    # As the database gives them back, so that a payload is the same whether or not its entry was stored first.
    for field in instance._meta.fields:
        if isinstance(field, models.DecimalField) and (value := getattr(instance, field.attname)) is not None:
            setattr(instance, field.attname, value.quantize(Decimal(10) ** -field.decimal_places))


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
