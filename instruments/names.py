"""The names of securities. No Django."""

import re
import unicodedata

NAME_LENGTH = 350

#: Legal forms and the like, which any two names may share.
_COMMON = {"ag", "se", "kgaa", "gmbh", "co", "inc", "corp", "ltd", "plc", "sa", "nv", "ab", "na", "on"}


def _stems(name: str) -> set[str]:
    folded = re.sub(r"(?<=[aou])e", "", unicodedata.normalize("NFKD", name.casefold()))
    words = re.findall(r"[a-z0-9]+", folded.encode("ascii", "ignore").decode())
    return {word[:4] for word in words if len(word) > 1 and word not in _COMMON}


def are_alike(one: str, other: str) -> bool:
    """Whether two names can be of one security. Tables shorten and respell names, so only a stranger is told apart."""
    ours = _stems(one)
    theirs = _stems(other)
    return not (ours and theirs) or bool(ours & theirs)


def with_issuer(name: str, issuer: str) -> str:
    """A bond's description alone ("Inh.-Schuldv. Ausg. 14R") gets its issuer in front."""
    if not issuer or name.casefold().split()[:1] == issuer.casefold().split()[:1]:
        return name
    return f"{issuer} {name}"[:NAME_LENGTH]


def wkn_in(isin: str) -> str:
    """The WKN that a German ISIN carries, or nothing."""
    return isin[5:11] if isin.startswith("DE000") else ""
