"""Load WeasyPrint, or say how to install the library it needs. Run as a program, it only checks that."""

import contextlib
import io
import sys
from typing import Any

PANGO_HELP = """\
WeasyPrint cannot load Pango, the system library that sets the PDF's text. Install it:
  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora, RHEL:    sudo dnf install pango
  Alpine:          sudo apk add pango
  macOS:           brew install pango   (then: export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib")"""


def require_pango() -> Any:
    """Import and return WeasyPrint. Not done at start-up: it is slow to load, and status and releases must work without it."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise OSError(PANGO_HELP) from error
    return weasyprint


if __name__ == "__main__":
    try:
        require_pango()
    except OSError as missing:
        sys.exit(str(missing))
