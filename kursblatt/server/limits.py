"""How much one client may ask for. Each web process counts for itself, so no limit depends on Redis."""

import math
import re
import time

from django.conf import settings

from kursblatt.common.problems import Problem
from kursblatt.editions.verify_pdf import LARGEST_PDF
from kursblatt.imports.limits import LARGEST_UPLOAD, MEGABYTE

#: A client may spend this many seconds' allowance at once.
BURST_SECONDS = 10
#: What a status look-up counts for, beside any other request.
LOOKUP_COST = 0.02
KEPT_CLIENTS = 50_000

_BODIES = (
    (re.compile(r"/admin/[a-z0-9-]+/import/"), LARGEST_UPLOAD + MEGABYTE),
    (re.compile(r"/admin/.*"), 20 * MEGABYTE),
    (re.compile(r"/[a-z0-9-]+/verify"), LARGEST_PDF + MEGABYTE),
)


def largest_body(path: str) -> int:
    return next((size for pattern, size in _BODIES if pattern.fullmatch(path)), MEGABYTE)


class Allowance:
    """Each client is kept as the moment at which all it has spent will be earned back."""

    def __init__(self) -> None:
        self.rate: int = settings.KURSBLATT_API_RATE
        self._even_at: dict[str, float] = {}

    def spend(self, address: str, cost: float) -> None:
        if not self.rate:
            return
        now = time.monotonic()
        even_at = max(self._even_at.get(address, now), now) + cost / self.rate
        if (excess := even_at - now - BURST_SECONDS) > 0:
            detail = f"More than {self.rate} requests a second from this address."
            raise Problem(429, detail, {"Retry-After": str(math.ceil(excess))})
        if len(self._even_at) >= KEPT_CLIENTS:
            self._even_at.clear()
        self._even_at[address] = even_at
