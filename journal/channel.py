"""The PostgreSQL channel that tells of each release. No Django."""

import json

CHANNEL = "kursblatt"

#: SQLite has no such channel, so followers look this often.
POLL_SECONDS = 0.05


def message(exchange: str, sequence: int) -> str:
    return json.dumps({"exchange": exchange, "sequence": sequence})
