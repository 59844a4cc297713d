"""Model fields that announcements share."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.lookups import Contains
from django.utils.translation import gettext as _

from journal.clock import FIRST_YEAR, LAST_YEAR


def check_year(value: date) -> None:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValidationError(
            _("The year %(year)s is not between %(first)s and %(last)s.")
            % {"year": value.year, "first": FIRST_YEAR, "last": LAST_YEAR}
        )


class DayField(models.DateField):
    default_validators = [check_year]


class MomentField(models.DateTimeField):
    default_validators = [check_year]


class CodesField(models.Field):
    """A list of slugs in one text column, stored as `,a,b,`. Filter with `field__has="a"`.

    Unlike a many-to-many relation it can be validated before the row is saved, and it freezes with the row.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def to_python(self, value: Any) -> list[str]:
        return [code for code in value.split(",") if code] if isinstance(value, str) else list(value or [])

    def from_db_value(self, value: Any, *_args: Any) -> list[str]:
        return self.to_python(value)

    def get_prep_value(self, value: Any) -> str:
        return "," + "".join(f"{code}," for code in self.to_python(value))

    def value_to_string(self, obj: models.Model) -> str:
        return self.get_prep_value(self.value_from_object(obj))


@CodesField.register_lookup
class Has(Contains):
    lookup_name = "has"

    def get_prep_lookup(self) -> str:
        return f",{self.rhs},"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return Contains(self.lhs, self.rhs).as_sql(compiler, connection)


def among(column: str, values: Iterable[str], vendor: str) -> tuple[str, str]:
    """SQL like `IN`, and its one parameter for all the values: quicker for a thousand, and without a limit."""
    if vendor == "sqlite":
        return f"{column} IN (SELECT value FROM json_each(%s))", json.dumps(list(values))
    return f"{column} = ANY(ARRAY(SELECT json_array_elements_text(%s::json)))", json.dumps(list(values))


@models.CharField.register_lookup
class Among(models.Lookup[Any]):
    lookup_name = "among"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, parameters = self.process_lhs(compiler, connection)
        condition, values = among(column, self.rhs, connection.vendor)
        return condition, [*parameters, values]
