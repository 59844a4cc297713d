"""Read XML piece by piece, with no entity resolved and nothing fetched."""

from collections.abc import Iterator
from typing import IO, Any

from django.utils.translation import gettext as _
from lxml import etree

from journal.errors import Refusal
from kursblatt.imports.charsets import LineRefusal


def xml_elements(file: IO[bytes], tags: tuple[str, ...]) -> Iterator[Any]:
    """The elements with these tags, each forgotten once the next is asked for."""
    try:
        for number, (_event, element) in enumerate(
            etree.iterparse(file, tag=tags, resolve_entities=False, no_network=True, load_dtd=False)
        ):
            if not number and element.getroottree().docinfo.doctype:
                raise Refusal(_("The XML has a document type declaration, which is not read."))
            yield element
            element.clear()
            for done in (element, *element.iterancestors()):
                while done.getprevious() is not None and done.getparent() is not None:
                    del done.getparent()[0]
    except etree.XMLSyntaxError as error:
        raise LineRefusal(
            error.lineno or 1, _("The XML is not well-formed: %(cause)s") % {"cause": error.msg}
        ) from error
