"""Office files are ZIP archives, and a small one can unpack to more than the memory holds."""

import io
import zipfile

from django.utils.translation import gettext as _

from journal.errors import Refusal
from kursblatt.imports.limits import MEGABYTE

ZIP_MARK = b"PK\x03\x04"
LEGACY_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
#: How many times its own size an archive may unpack to. Real tables reach 40 at most.
GREATEST_RATIO = 200
#: Up to this unpacked size the ratio is not checked.
ANY_RATIO_UP_TO = 50 * MEGABYTE


def open_archive(content: bytes, largest: int) -> zipfile.ZipFile:
    """Python unpacks no more than the sizes that an archive states, so checking those is enough."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise Refusal(_("The file is damaged or incomplete.")) from error
    allowed = min(largest, max(ANY_RATIO_UP_TO, GREATEST_RATIO * len(content)))
    if sum(member.file_size for member in archive.infolist()) > allowed:
        raise Refusal(_("The file unpacks to more than %(size)s MB.") % {"size": allowed // MEGABYTE})
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise Refusal(_("The file is protected by a password."))
    return archive
