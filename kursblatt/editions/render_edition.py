"""Render a closed edition, seal it and store the result, once.

Each annex volume has a job of its own, so that several workers can render them side by side. The main volume
comes last, and storing it publishes the set.
"""

from typing import Any

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation

from journal import chain
from journal.locks import mutex
from kursblatt.editions.models import Annex, Edition, Rendition
from kursblatt.editions.pdf import to_pdf
from kursblatt.editions.seal import seal
from kursblatt.editions.signals import edition_rendered
from kursblatt.editions.volumes import Document, split_off
from kursblatt.jobs.runner import mark_job_done, queue_new_jobs

#: A job's subject is one integer. An annex job's is the edition's key times this, plus the volume's number.
ANNEX_SUBJECT_FACTOR = 100_000


def edition_html(document: dict[str, Any], stamp: str = "") -> str:
    with translation.override("de"):
        return render_to_string(
            "editions/edition.html", {"edition": document, "publisher": document["publisher"], "stamp": stamp}
        )


def sealed_file(html: str, holder: str, attached: tuple[str, bytes] | None = None) -> dict[str, Any]:
    """Render and seal `html`, and return the fields of a `Sealed` row. `holder` is the name in the seal."""
    pdf, certificate = seal(to_pdf(html, attached), holder)
    return {
        "pdf": pdf,
        "pdf_hash": chain.digest(pdf),
        "certificate": certificate,
        "rendered_at": timezone.now(),
    }


def queue_render(edition: Edition, document: Document) -> None:
    """Call it in the transaction that creates the edition. Jobs are taken in order, so annexes come first."""
    _main, annexes = split_off(document)
    subjects = [_annex_subject(edition, annex) for annex in annexes]
    queue_new_jobs(edition.exchange, "render-annex", subjects)
    queue_new_jobs(edition.exchange, "render-edition", [edition.pk])


def render_edition(edition: Edition) -> None:
    """Render every volume that is still missing, and publish. Of two main volumes that race, the first is kept."""
    if Rendition.objects.filter(edition=edition).exists():
        return
    html = edition_html(edition.data)
    main, annexes = split_off(edition.data)
    # Workers start at the first volume. Starting at the last shares the work with them instead of waiting.
    annex_hashes = {annex["volume"]: _render_annex(edition, annex) for annex in reversed(annexes)}
    # The main volume prints each annex's hash, so its seal vouches for the set.
    for section in main["sections"]:
        for volume in section.get("volumes", ()):
            volume["hash"] = annex_hashes[volume["number"]]
    main_html = edition_html(main) if annexes else html
    attached = (edition.file_name("json"), edition.file("json"))
    fields = sealed_file(main_html, edition.data["publisher"]["name"], attached)
    fields |= {"html": html, "html_hash": chain.digest(html)}
    with transaction.atomic():
        _rendition, is_new = Rendition.objects.get_or_create(edition=edition, defaults=fields)
        if is_new:
            edition_rendered.send(Edition, edition=edition)
        mark_job_done("render-edition", edition.pk)


def _render_annex(edition: Edition, annex: Document) -> str:
    """Store this volume unless it is stored, and return its hash. Waits if another process is rendering it."""
    number = annex["volume"]
    stored = Annex.including_unpublished.filter(edition=edition, number=number)
    with mutex(edition.exchange, f"annex-{number}"):
        if not stored.exists():
            fields = sealed_file(edition_html(annex), annex["publisher"]["name"])
            # A lost database connection frees the mutex, so another process may have been quicker after all.
            Annex.including_unpublished.get_or_create(edition=edition, number=number, defaults=fields)
    mark_job_done("render-annex", _annex_subject(edition, annex))
    return stored.values_list("pdf_hash", flat=True).get()


def _annex_subject(edition: Edition, annex: Document) -> int:
    return edition.pk * ANNEX_SUBJECT_FACTOR + annex["volume"]


def render_edition_job(edition_id: int) -> None:
    render_edition(Edition.objects.get(pk=edition_id))


def render_annex_job(subject: int) -> None:
    edition_id, number = divmod(subject, ANNEX_SUBJECT_FACTOR)
    edition = Edition.objects.get(pk=edition_id)
    _main, annexes = split_off(edition.data)
    _render_annex(edition, annexes[number - 1])
