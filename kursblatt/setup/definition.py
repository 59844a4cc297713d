"""Read an exchange's definition from a preset or a TOML file."""

import tomllib
from pathlib import Path
from typing import Any

from journal.errors import Refusal
from kursblatt.imports.charsets import decode

PRESETS = Path(__file__).parent / "presets"


def presets() -> list[str]:
    return sorted(path.stem for path in PRESETS.glob("*.toml"))


def read_definition(source: str) -> dict[str, Any]:
    path = PRESETS / f"{source.lower()}.toml" if source.lower() in presets() else Path(source)
    if not path.is_file():
        raise Refusal(f"“{source}” is neither a preset ({', '.join(presets())}) nor a file.")
    try:
        # Decimals stay text, so that no figure passes through a float.
        return tomllib.loads(decode(path.read_bytes()), parse_float=str)
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f"{source} is not valid TOML: {error}.") from error
