"""Whether two names can be of one security. Tables shorten and respell names, so only a stranger is told apart."""

import re
import unicodedata

#: Legal forms and the like, which any two names may share.
_COMMON = {"ag", "se", "kgaa", "gmbh", "co", "inc", "corp", "ltd", "plc", "sa", "nv", "ab", "na", "on"}


def _stems(name: str) -> set[str]:
    folded = re.sub(r"(?<=[aou])e", "", unicodedata.normalize("NFKD", name.casefold()))
    words = re.findall(r"[a-z0-9]+", folded.encode("ascii", "ignore").decode())
    return {word[:4] for word in words if len(word) > 1 and word not in _COMMON}


def are_alike(one: str, other: str) -> bool:
    ours, theirs = _stems(one), _stems(other)
    return not (ours and theirs) or bool(ours & theirs)
