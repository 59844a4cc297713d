"""Office files are ZIP archives, and a small one can unpack to more than the memory holds."""

import io
import zipfile

from django.utils.translation import gettext as _

from journal.errors import Refusal

ZIP_MARK, LEGACY_OFFICE_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
LARGEST_UNPACKED = 500_000_000


def check_unpacked_size(content: bytes) -> list[str]:
    """Returns the names in the archive."""
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except zipfile.BadZipFile as error:
        raise Refusal(_("The file is damaged or incomplete.")) from error
    if sum(member.file_size for member in members) > LARGEST_UNPACKED:
        raise Refusal(
            _("The file unpacks to more than %(size)s MB.") % {"size": LARGEST_UNPACKED // 1_000_000}
        )
    return [member.filename for member in members]
