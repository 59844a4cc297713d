"""Keep a local copy of one venue's status: a snapshot, then the stream. Needs only Python.

python docs/follow.py http://127.0.0.1:8000/api/v1/muster parkett
"""

import hashlib
import json
import sys
import time
from collections.abc import Iterator
from datetime import UTC, datetime
from http.client import HTTPException
from typing import Any
from urllib.request import Request, urlopen

#: Three heartbeats. After this much silence the copy cannot be trusted.
PATIENCE = 15


class Copy:
    def __init__(self, base: str, venue: str) -> None:
        self.base, self.venue = base, venue
        self.current_at: float | None = None
        with urlopen(f"{base}/venues/{venue}/status", timeout=PATIENCE) as answer:
            snapshot = json.load(answer)
        self.sequence, self.hash = snapshot["sequence"], snapshot["hash"]
        self.periods = {row["isin"]: row["periods"] for row in snapshot["results"]}

    def status(self, isin: str) -> str:
        """The periods run into the future, so a suspension from 20:00 begins without a message."""
        if self.current_at is None or time.monotonic() - self.current_at > PATIENCE:
            return "unknown"
        now = datetime.now(UTC)
        ahead = (
            p
            for p in self.periods.get(isin, [])
            if not p["valid_to"] or now < datetime.fromisoformat(p["valid_to"])
        )
        return next((period["status"] for period in ahead), "not_listed")

    def take(self, change: dict[str, Any]) -> None:
        payload = json.dumps(change["payload"], sort_keys=True, ensure_ascii=False, separators=(",", ":"))
        if hashlib.sha256(f"{self.hash}\n{payload}".encode()).hexdigest() != change["hash"]:
            raise SystemExit(f"Record {change['sequence']} does not continue this copy. Take a new snapshot.")
        self.periods |= {
            each["isin"]: each["periods"] for each in change["timelines"] if each["venue"] == self.venue
        }
        self.sequence, self.hash = change["sequence"], change["hash"]

    def follow(self) -> Iterator[dict[str, Any]]:
        """Yields each change and each heartbeat once the copy has taken it in. Reconnects by itself."""
        while True:
            request = Request(f"{self.base}/stream", headers={"Last-Event-ID": str(self.sequence)})
            try:
                with urlopen(request, timeout=PATIENCE) as stream:
                    for line in stream:
                        if not (line.startswith(b"data:") and line.endswith(b"\n")):
                            continue
                        if "payload" in (event := json.loads(line[5:])):
                            self.take(event)
                        elif event["sequence"] == self.sequence:
                            self.current_at = time.monotonic()
                        yield event
            except (OSError, HTTPException):
                pass
            self.current_at = None
            time.sleep(1)


if __name__ == "__main__":
    copy = Copy(*sys.argv[1:])
    print(f"{len(copy.periods)} instruments at sequence {copy.sequence}", flush=True)
    for event in copy.follow():
        for isin in {each["isin"] for each in event.get("timelines", []) if each["venue"] == copy.venue}:
            print(event["sequence"], isin, copy.status(isin), flush=True)
