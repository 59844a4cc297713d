"""Render a closed edition, seal it and store the result, once."""

from typing import Any

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation

from journal import chain
from kursblatt.editions.models import Annex, Edition, Rendition
from kursblatt.editions.pdf import to_pdf
from kursblatt.editions.seal import seal
from kursblatt.editions.signals import edition_rendered
from kursblatt.editions.volumes import split_off
from kursblatt.jobs.runner import mark_job_done


def edition_html(document: dict[str, Any], stamp: str = "") -> str:
    with translation.override("de"):
        return render_to_string(
            "editions/edition.html", {"edition": document, "publisher": document["publisher"], "stamp": stamp}
        )


def sealed_file(html: str, holder: str, attached: tuple[str, bytes] | None = None) -> dict[str, Any]:
    """The fields of a `Sealed` row."""
    pdf, certificate = seal(to_pdf(html, attached), holder)
    return {
        "pdf": pdf,
        "pdf_hash": chain.digest(pdf),
        "certificate": certificate,
        "rendered_at": timezone.now(),
    }


def render_edition(edition: Edition) -> None:
    """Of two renders that race, the first to finish is kept."""
    if Rendition.objects.filter(edition=edition).exists():
        return
    html, holder = edition_html(edition.data), edition.data["publisher"]["name"]
    main, annexes = split_off(edition.data)
    files = {annex["volume"]: sealed_file(edition_html(annex), holder) for annex in annexes}
    # The main volume prints each annex's hash, so its seal vouches for the set.
    for volume in (volume for section in main["sections"] for volume in section.get("volumes", ())):
        volume["hash"] = files[volume["number"]]["pdf_hash"]
    file = sealed_file(
        edition_html(main) if annexes else html, holder, (edition.file_name("json"), edition.file("json"))
    )
    with transaction.atomic():
        if Rendition.objects.get_or_create(
            edition=edition, defaults={**file, "html": html, "html_hash": chain.digest(html)}
        )[1]:
            for number, annex_file in files.items():
                Annex.objects.create(edition=edition, number=number, **annex_file)
            edition_rendered.send(Edition, edition=edition)
        mark_job_done("render-edition", edition.pk)


def render_edition_job(edition_id: int) -> None:
    render_edition(Edition.objects.get(pk=edition_id))
