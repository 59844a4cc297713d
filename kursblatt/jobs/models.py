from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from journal.models import Exchange


class Job(models.Model):
    """Follow-up work. It is written in the transaction that calls for it, so no crash can lose it."""

    exchange = models.ForeignKey(Exchange, models.PROTECT, related_name="jobs", verbose_name=_("exchange"))
    task = models.CharField(_("task"), max_length=40)
    #: The primary key of what the task works on.
    subject = models.PositiveBigIntegerField(_("subject"))
    created_at = models.DateTimeField(_("created at"), default=timezone.now)
    due_at = models.DateTimeField(_("next attempt"), default=timezone.now)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    error = models.TextField(_("last error"), blank=True)
    done_at = models.DateTimeField(_("done at"), null=True)

    class Meta:
        verbose_name = _("job")
        verbose_name_plural = _("jobs")
        constraints = [models.UniqueConstraint(fields=["task", "subject"], name="one_job_per_subject")]
        indexes = [models.Index(fields=["due_at"], condition=Q(done_at=None), name="open_jobs")]

    def __str__(self) -> str:
        return f"{self.task} {self.subject}"
