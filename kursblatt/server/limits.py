"""How much one client may ask for. Each web process counts for itself, so no limit depends on Redis."""

import math
import re
import time

from django.conf import settings

from kursblatt.common.problems import Problem
from kursblatt.editions.verify_pdf import LARGEST_PDF
from kursblatt.imports.limits import LARGEST_UPLOAD, MEGABYTE

#: A client may send this many seconds' worth of requests at once.
BURST_SECONDS = 10
#: A status look-up counts as this share of a request.
LOOKUP_COST = 0.02
#: With this many addresses on record, all are forgotten. That bounds the memory.
KEPT_CLIENTS = 50_000

_BODY_LIMITS = (
    (re.compile(r"/admin/[a-z0-9-]+/import/"), LARGEST_UPLOAD + MEGABYTE),
    (re.compile(r"/admin/.*"), 20 * MEGABYTE),
    (re.compile(r"/[a-z0-9-]+/verify"), LARGEST_PDF + MEGABYTE),
)


def largest_body(path: str) -> int:
    """The most bytes that a request to this path may send."""
    return next((size for pattern, size in _BODY_LIMITS if pattern.fullmatch(path)), MEGABYTE)


class RateLimit:
    """Rate limit per address (GCRA, the generic cell rate algorithm)."""

    def __init__(self) -> None:
        self.rate: int = settings.KURSBLATT_API_RATE
        #: By address: when its requests so far would be over, had they come at exactly `rate`.
        self._busy_until: dict[str, float] = {}

    def spend(self, address: str, cost: float) -> None:
        """Count `cost` requests. Raises a `Problem` with status 429 if the address is over the limit."""
        if not self.rate:
            return
        now = time.monotonic()
        busy_until = max(self._busy_until.get(address, now), now) + cost / self.rate
        excess = busy_until - now - BURST_SECONDS
        if excess > 0:
            detail = f"More than {self.rate} requests a second from this address."
            raise Problem(429, detail, {"Retry-After": str(math.ceil(excess))})
        if len(self._busy_until) >= KEPT_CLIENTS:
            self._busy_until.clear()
        self._busy_until[address] = busy_until
