"""The canonical form of a payload and the hash that links it to the record before."""

import hashlib
import json
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from journal.clock import to_iso

#: Format 2 has the fields of format 1. It says that status follows the present rules (`instruments.timeline`).
PAYLOAD_FORMAT = 2

#: What the first record takes as the hash before it.
GENESIS = "0" * 64


def jsonable(value: Any, zone: ZoneInfo) -> Any:
    """The value in JSON's types: moments with the exchange's offset, decimals as strings."""
    match value:
        case dict():
            return {key: jsonable(item, zone) for key, item in value.items()}
        case list() | tuple():
            return [jsonable(item, zone) for item in value]
        case datetime():
            return to_iso(value, zone)
        case date() | time():
            return value.isoformat()
        case Decimal():
            return f"{value:f}"
        case str():
            return str(value)
        case None | bool() | int():
            return value
    raise TypeError(f"{type(value).__name__} has no canonical form")


def canonical(payload: Any, zone: ZoneInfo | None = None) -> str:
    """With a `zone`, the payload may hold all that `jsonable` takes."""
    convert = partial(jsonable, zone=zone) if zone else None
    return json.dumps(payload, sort_keys=True, ensure_ascii=False, separators=(",", ":"), default=convert)


def _no_float(text: str) -> None:
    raise TypeError(f"{text} has no canonical form")


def read_payload(text: str) -> dict[str, Any]:
    """Languages print a float differently, so a payload with one could not be hashed by others."""
    return json.loads(text, parse_float=_no_float)


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def link(previous_hash: str, payload: str) -> str:
    return digest(f"{previous_hash}\n{payload}")
