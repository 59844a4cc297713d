"""Trading status as stored periods, on both clocks."""

from datetime import datetime
from typing import Self

from django.db import models
from django.db.models import F, Q

from instruments import timeline
from journal.models import Venue


class PeriodQuerySet(models.QuerySet["StatusPeriod"]):
    def known(self, as_of: int | None = None) -> Self:
        """The periods that hold now, or held when the journal ended at sequence `as_of`."""
        if as_of is None:
            return self.filter(known_until=None)
        return self.filter(Q(known_until=None) | Q(known_until__gt=as_of), known_from__lte=as_of)

    def covering(self, at: datetime) -> Self:
        return self.filter(Q(valid_to=None) | Q(valid_to__gt=at), valid_from__lte=at)


class StatusPeriod(models.Model):
    """A stored `timeline.Period`, believed from journal sequence `known_from` until `known_until`.

    A release never rewrites a row. It sets `known_until` and adds new rows, so every past answer stays.
    """

    venue = models.ForeignKey(
        Venue, models.PROTECT, related_name="periods", db_index=False, db_constraint=False
    )
    isin = models.CharField(max_length=12)
    status = models.CharField(max_length=10)
    valid_from = models.DateTimeField()
    valid_to = models.DateTimeField(null=True)
    since = models.DateTimeField()
    until = models.DateTimeField(null=True)
    sequence = models.PositiveBigIntegerField(null=True)
    reason = models.TextField(blank=True)
    segment = models.CharField(max_length=20, blank=True)
    known_from = models.PositiveBigIntegerField()
    known_until = models.PositiveBigIntegerField(null=True)

    objects = PeriodQuerySet.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(valid_from__lt=F("valid_to")), name="period_not_empty"),
            models.CheckConstraint(condition=Q(status__in=timeline.STATUSES), name="period_status_known"),
            models.UniqueConstraint(
                fields=["venue", "isin", "valid_from"],
                condition=Q(known_until=None),
                name="one_period_at_once",
            ),
        ]
        indexes = [
            models.Index(fields=["venue", "isin", "valid_from"]),
            models.Index(fields=["venue", "known_from"]),
            models.Index(fields=["venue", "valid_from"]),
            models.Index(
                fields=["venue", "valid_to"], condition=Q(status=timeline.SUSPENDED), name="suspended_periods"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.isin} {self.status} from {self.valid_from}"

    @property
    def period(self) -> timeline.Period:
        return timeline.Period(*(getattr(self, name) for name in timeline.Period._fields))
