"""Render a closed edition and store the result, once."""

from typing import Any

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation

from journal import chain
from kursblatt.editions.models import Edition, Rendition
from kursblatt.editions.pdf import to_pdf
from kursblatt.jobs.running import settle


def edition_html(document: dict[str, Any]) -> str:
    with translation.override("de"):
        return render_to_string(
            "editions/edition.html", {"edition": document, "publisher": document["publisher"]}
        )


def render_edition(edition: Edition) -> None:
    """Of two renders that race, the first to finish is kept."""
    if Rendition.objects.filter(edition=edition).exists():
        return
    html = edition_html(edition.data)
    pdf = to_pdf(html)
    with transaction.atomic():
        files = {"html": html, "pdf": pdf, "html_hash": chain.digest(html), "pdf_hash": chain.digest(pdf)}
        Rendition.objects.get_or_create(edition=edition, defaults={**files, "rendered_at": timezone.now()})
        settle("render-edition", edition.pk)


def render_edition_job(edition_id: int) -> None:
    render_edition(Edition.objects.get(pk=edition_id))
