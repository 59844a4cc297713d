"""Is this PDF ours, unchanged, and does it still stand?"""

import io
import json
import logging
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from journal import chain, german
from journal.models import Exchange, Record
from kursblatt.editions.models import Annex, Certificate, Edition, Printout, Rendition, Sealed

logger = logging.getLogger(__name__)

LARGEST_PDF = 50_000_000

_BYTE_RANGE = re.compile(rb"/ByteRange\s*\[\s*0\s+(\d{1,10})\s+(\d{1,10})\s+(\d{1,10})\s*\]")


class Opened(NamedTuple):
    certificate: Certificate
    #: The attached JSON of an edition.
    document: bytes | None


@dataclass
class Verdict:
    is_genuine: bool
    message: str
    certificate: Certificate | None = None
    exchange: Exchange | None = None
    edition: Edition | None = None
    record: Record | None = None
    corrections: list[Record] = field(default_factory=list)


def open_seal(pdf: bytes) -> Opened | None:
    """None unless one intact seal, made with a certificate of ours, covers the whole file."""
    # Every process loads this module, and few of them need the half second that these take.
    from asn1crypto import x509
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import validation
    from pyhanko_certvalidator import ValidationContext

    try:
        reader = PdfFileReader(io.BytesIO(pdf))
        (signature,) = reader.embedded_signatures
        certificate = Certificate.objects.filter(
            fingerprint=chain.digest(signature.signer_cert.dump())
        ).first()
        if certificate is None:
            return None
        # Trust comes from our own list of certificates, so one that has since expired still verifies.
        own = x509.Certificate.load(bytes(certificate.content))
        trust = ValidationContext(trust_roots=[own], moment=own.not_valid_before)
        status = validation.validate_pdf_signature(signature, trust, trust, skip_diff=True)
        if not (
            status.intact
            and status.valid
            and status.coverage == validation.SignatureCoverageLevel.ENTIRE_FILE
        ):
            return None
        files = reader.root["/AF"] if "/AF" in reader.root else []  # noqa: SIM401
        return Opened(certificate, files[0]["/EF"]["/F"].data if files else None)
    except Exception as error:
        logger.info("A PDF could not be read: %r", error)
        return None


def _stored(pdf: bytes) -> Any:
    models: tuple[type[Sealed], ...] = (Rendition, Annex, Printout)
    found = (
        model._default_manager.filter(pdf_hash=chain.digest(pdf)).defer("pdf").first() for model in models
    )
    return next(filter(None, found), None)


def _genuine(stored: Any, certificate: Certificate) -> Verdict:
    if isinstance(stored, Printout):
        record = stored.record
        later = record.exchange.records.filter(thread=record.thread, sequence__gt=record.sequence).order_by(
            "sequence"
        )
        message = (
            _("This is the text as of notice %(number)s, unchanged.")
            if stored.text_hash
            else _("This is notice %(number)s, unchanged.")
        )
        return Verdict(
            True,
            message % {"number": record.notice_number},
            certificate,
            record.exchange,
            None,
            record,
            list(later),
        )
    edition = stored.edition
    facts = {
        "number": edition.number,
        "day": german.short_date(edition.date),
        "volume": getattr(stored, "number", 0),
    }
    if facts["volume"]:
        message = _("This is annex volume %(volume)s of edition no. %(number)s of %(day)s, unchanged.")
    else:
        message = _("This is edition no. %(number)s of %(day)s, unchanged.")
    return Verdict(
        True, message % facts, certificate, edition.exchange, edition, None, edition.later_corrections()
    )


def _lost(opened: Opened) -> str:
    """Why a file that we did seal is not among those that are stored."""
    data = json.loads(opened.document or "{}")
    records = Record.objects.filter(
        exchange__code=data.get("exchange"), sequence=data.get("journal_sequence")
    )
    if data and not records.filter(hash=data["journal_head"]).exists():
        return _(
            "The seal is ours, but the journal has lost or changed record %(number)s, at which this edition was closed."
        ) % {"number": data["journal_sequence"]}
    return _("The seal is ours, but this is not byte for byte a file that is stored here.")


def check_pdf(pdf: bytes, is_operator: bool = False) -> Verdict:
    """A stranger's file is parsed only for the operator, because a crafted one can take a parser hours."""
    if stored := _stored(pdf):
        if opened := open_seal(pdf):
            return _genuine(stored, opened.certificate)
        return Verdict(False, _("The file is stored here, but its seal does not hold."))
    if b"%PDF" not in pdf[:1024]:
        return Verdict(False, _("This is not a PDF."))
    if is_operator and (opened := open_seal(pdf)):
        return Verdict(False, _lost(opened), opened.certificate)
    if match := _BYTE_RANGE.search(pdf):
        start, end, rest = map(int, match.groups())
        if _stored(pdf[: end + rest]):
            return Verdict(
                False, _("The file was ours, but something has been added to it since it was sealed.")
            )
        signature = pdf[start:end].lower()
        if any(
            bytes(content).hex().encode() in signature
            for content in Certificate.objects.values_list("content", flat=True)
        ):
            return Verdict(
                False,
                _(
                    "The file bears our certificate, but it is not a file that we published. It has been changed."
                ),
            )
    return Verdict(False, _("This file was not published here, or it was saved anew by another program."))
