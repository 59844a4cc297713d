from django.db import models

from journal.models import Record


class Document(models.Model):
    """The words by which a record is found."""

    record = models.OneToOneField(Record, models.PROTECT, primary_key=True, related_name="+")
    text = models.TextField()

    def __str__(self) -> str:
        return self.text[:80]
