import json
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from journal.models import AppendOnly, Exchange, Record


class Cutoff(AppendOnly):
    """Closes a day to further entries. Its edition is then composed, without a lock, as of `sequence`."""

    exchange = models.ForeignKey(Exchange, models.PROTECT, related_name="cutoffs")
    date = models.DateField()
    sequence = models.PositiveBigIntegerField()
    closed_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["exchange", "date"], name="one_cutoff_per_day")]

    def __str__(self) -> str:
        return str(self.date)


class Edition(AppendOnly):
    """A closed day's bulletin. `document` is its frozen JSON."""

    exchange = models.ForeignKey(
        Exchange, models.PROTECT, related_name="editions", verbose_name=_("exchange")
    )
    date = models.DateField(_("date"))
    number = models.PositiveSmallIntegerField(_("number"))
    closed_at = models.DateTimeField(_("closed at"))
    entry_count = models.PositiveIntegerField(_("entries"))
    document = models.TextField()
    document_hash = models.CharField(max_length=64)

    class Meta:
        verbose_name = _("edition")
        verbose_name_plural = _("editions")
        ordering = ["-date"]
        constraints = [models.UniqueConstraint(fields=["exchange", "date"], name="one_edition_per_day")]

    def __str__(self) -> str:
        return f"Nr. {self.number}/{self.date.year}"

    def get_absolute_url(self) -> str:
        return reverse("site:edition", args=[self.exchange.code, self.date])

    @cached_property
    def data(self) -> dict[str, Any]:
        return json.loads(self.document)

    def later_corrections(self) -> list[Record]:
        """The corrections and withdrawals of its entries that were announced after its day."""
        entries = (entry for section in self.data["sections"] for entry in section["entries"])
        printed = {entry.get(key) for entry in entries for key in ("sequence", "resumption")}
        later = self.exchange.records.filter(replaces__isnull=False, announced_on__gt=self.date)
        replaced = later.values_list("thread", "replaces__sequence")
        threads = {thread for thread, sequence in replaced if sequence in printed}
        return list(later.filter(thread__in=threads).order_by("sequence"))

    def file_name(self, suffix: str) -> str:
        return f"kursblatt-{self.exchange.code}-{self.date}.{suffix}"

    def file(self, suffix: str) -> bytes:
        """The stored `json`, `html` or `pdf`. The last two raise `Rendition.DoesNotExist` until rendered."""
        if suffix == "json":
            return self.document.encode()
        content = Rendition.objects.values_list(suffix, flat=True).get(edition=self)
        return content.encode() if isinstance(content, str) else bytes(content)


class Certificate(AppendOnly):
    """A certificate that PDFs were, or are about to be, sealed with. Its private key is never stored here."""

    #: The SHA-256 of `content`, which is DER.
    fingerprint = models.CharField(max_length=64, unique=True)
    subject = models.TextField()
    issuer = models.TextField()
    is_self_issued = models.BooleanField()
    valid_until = models.DateTimeField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.subject


class Sealed(AppendOnly):
    """A PDF. It is kept in the database, so that hosts need no shared disk and one backup holds everything."""

    rendered_at = models.DateTimeField()
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="+")
    pdf_hash = models.CharField(max_length=64, db_index=True)
    pdf = models.BinaryField()

    class Meta:
        abstract = True


class Rendition(Sealed):
    """An edition's HTML and the PDF of its main volume. The edition is published once this exists."""

    edition = models.OneToOneField(Edition, models.PROTECT, related_name="rendition")
    html_hash = models.CharField(max_length=64)
    html = models.TextField()

    def __str__(self) -> str:
        return str(self.edition)


class PublishedAnnexes(models.Manager["Annex"]):
    def get_queryset(self) -> models.QuerySet["Annex"]:
        return super().get_queryset().filter(edition__rendition__isnull=False)


class Annex(Sealed):
    """A further volume of a very large edition. It is stored when it is rendered, and published with the main one."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="annexes")
    number = models.PositiveSmallIntegerField()

    #: The default manager, so `edition.annexes` too is empty until the main volume is stored.
    objects = PublishedAnnexes()
    including_unpublished = models.Manager()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["edition", "number"], name="one_annex_per_number")]

    @property
    def file_name(self) -> str:
        return self.edition.file_name("pdf").replace(".pdf", f"-anlage-{self.number}.pdf")


class Printout(Sealed):
    """A notice's own PDF; or, with `text_hash`, a rulebook's text as that amendment left it."""

    record = models.ForeignKey(Record, models.PROTECT, related_name="+")
    text_hash = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["record", "text_hash"], name="one_printout")]
