"""Settings that come from the environment, from secret files and from the data folder."""

import contextlib
import os
import secrets
import tempfile
from functools import cache
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from django.core.exceptions import ImproperlyConfigured


def home() -> Path:
    return Path(os.environ.get("KURSBLATT_HOME") or "var").resolve()


def make_home() -> Path:
    """The data folder, which only its owner may enter."""
    home().mkdir(mode=0o700, parents=True, exist_ok=True)
    return home()


def text(name: str, default: str = "") -> str:
    """The variable `name`, or else the content of the file that `<name>_FILE` names."""
    if value := os.environ.get(name):
        return value
    if path := os.environ.get(f"{name}_FILE"):
        try:
            return Path(path).read_text().strip()
        except OSError as error:
            raise ImproperlyConfigured(f"{name}_FILE: cannot read {path}: {error.strerror}") from error
    return default


def flag(name: str) -> bool:
    value = text(name, "0").lower()
    if value not in ("0", "1", "false", "true", "no", "yes"):
        raise ImproperlyConfigured(f"{name} must be 0 or 1, not “{value}”.")
    return value in ("1", "true", "yes")


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, not “{value}”.")
    return int(value)


def choice(name: str, default: str, choices: tuple[str, ...]) -> str:
    if (value := text(name, default)) not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not “{value}”.")
    return value


def words(name: str, default: str = "") -> list[str]:
    return text(name, default).replace(",", " ").split()


def url(name: str, schemes: tuple[str, ...]) -> SplitResult | None:
    if not (value := text(name)):
        return None
    with contextlib.suppress(ValueError):
        parts = urlsplit(value)
        if parts.scheme in schemes and parts.hostname and parts.port != 0:
            return parts
    beginnings = " or ".join(f"{scheme}://" for scheme in schemes)
    # The value is not shown, because it may hold a password.
    raise ImproperlyConfigured(f"{name} must be an address that begins with {beginnings}.")


def write_once(path: Path, content: bytes) -> None:
    """Create a file that only its owner can read. If two processes race, the first one's content stays."""
    with tempfile.NamedTemporaryFile(dir=path.parent) as temporary:
        temporary.write(content)
        temporary.flush()
        os.fsync(temporary.fileno())
        try:
            os.link(temporary.name, path)
        except FileExistsError:
            return


@cache
def secret_key() -> str:
    if key := text("KURSBLATT_SECRET_KEY"):
        return key
    path = make_home() / "secret-key"
    if not path.exists():
        write_once(path, secrets.token_urlsafe(50).encode())
    return path.read_text().strip()


def switch_to_demo() -> None:
    """Point this process and its children at the demo's own folder, away from any real data."""
    os.environ["KURSBLATT_HOME"] = str(home() / "demo")
    for name in list(os.environ):
        if name.startswith(("DATABASE_URL", "REDIS_URL", "KURSBLATT_")) and name != "KURSBLATT_HOME":
            del os.environ[name]
    os.environ["KURSBLATT_DEMO"] = "1"
