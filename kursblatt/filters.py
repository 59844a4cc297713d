"""The filters on released announcements, for site and API alike."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from journal.errors import as_validation_error
from journal.models import Exchange, Record
from journal.registry import KINDS
from journal.securities import isins_in


class IsinsField(forms.CharField):
    """One ISIN, or several separated by commas."""

    def clean(self, value: Any) -> Any:
        with as_validation_error():
            return isins_in(super().clean(value))


class IsinsFilter(django_filters.CharFilter):
    field_class = IsinsField


def kind_choices() -> list[tuple[str, Any]]:
    return [(slug, kind.model._meta.verbose_name) for slug, kind in sorted(KINDS.items())]


def about(records: QuerySet[Record], exchange: Exchange, isins: list[str]) -> QuerySet[Record]:
    """The records that name one of the ISINs, with their corrections and withdrawals."""
    return records.filter(thread__in=exchange.effects.filter(key__in=isins).values("thread"))


class RecordFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=kind_choices, label=_("Kind"))
    venue = django_filters.CharFilter(lookup_expr="has", field_name="venues", label=_("Venue"))
    isin = IsinsFilter(method="filter_isin", label="ISIN", help_text="One, or several separated by commas.")
    date = django_filters.DateFilter("announced_on", label=_("Announcement day"), input_formats=["%Y-%m-%d"])
    date_from = django_filters.DateFilter("announced_on", "gte", label=_("From"), input_formats=["%Y-%m-%d"])
    date_to = django_filters.DateFilter("announced_on", "lte", label=_("To"), input_formats=["%Y-%m-%d"])

    class Meta:
        model = Record
        fields: list[str] = []

    def __init__(self, *args: Any, exchange: Exchange | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.exchange = exchange or self.request.parser_context["view"].exchange
        venues = [(code, venue.name) for code, venue in self.exchange.venues_by_code.items()]
        self.filters["venue"] = django_filters.ChoiceFilter("venues", "has", choices=venues, label=_("Venue"))

    def filter_isin(self, records: QuerySet[Record], _name: str, isins: list[str]) -> QuerySet[Record]:
        return about(records, self.exchange, isins)
