"""An amendment as changes to single provisions, so that several amendments compose."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import asdict, dataclass, replace
from difflib import SequenceMatcher
from typing import Any

from rulebooks.text.provisions import Provision

#: The share of words that two provisions must have in common to be the same one under another heading.
SAME_PROVISION = 0.6


@dataclass(frozen=True)
class Change:
    """One provision before and after. If it is placed anew, `follows` is the id of the one it comes after.

    `precedes` is then the next one that stays in its place, or "". Other amendments may insert between the two.
    """

    old: Provision | None
    new: Provision | None
    follows: str | None = None
    precedes: str | None = None

    @property
    def provision(self) -> Provision:
        found = self.new or self.old
        assert found is not None
        return found

    @property
    def name(self) -> str:
        old = self.old
        new = self.new
        if old is None:
            return "inserted"
        if new is None or (new.is_repealed and not old.is_repealed):
            return "repealed"
        if (old.title, old.text) != (new.title, new.text):
            return "changed"
        return "renumbered" if old.number != new.number else "moved"

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Change":
        old, new = (data[side] and Provision(**data[side]) for side in ("old", "new"))
        return cls(old, new, data["follows"], data.get("precedes"))


class Conflict(ValueError):
    """The text is not what `change` expects. `found` stands in its place."""

    def __init__(self, change: Change, found: Provision | None) -> None:
        super().__init__(change.provision.label)
        self.change = change
        self.found = found


def fingerprint(text: Sequence[Provision]) -> str:
    return hashlib.sha256(json.dumps([[p.id, p.number, p.title, p.text] for p in text]).encode()).hexdigest()


def identify(
    old: Sequence[Provision], new: Sequence[Provision], used_ids: Collection[str]
) -> list[Provision]:
    """Give each new provision the id of the old one that it continues, or a fresh one."""
    # By position: the provisions that have no partner yet, and the ids found for the new ones.
    unmatched_old = dict(enumerate(old))
    unmatched_new = dict(enumerate(new))
    ids: dict[int, str] = {}

    def match(key: Callable[[Provision], Hashable]) -> None:
        """Pair the provisions with the same key, where both sides have equally many. A false key pairs nothing."""
        sides: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, pool in enumerate((unmatched_old, unmatched_new)):
            for position, provision in pool.items():
                if value := key(provision):
                    sides[value, provision.is_part][side].append(position)
        for olds, news in sides.values():
            if len(olds) != len(news):
                continue
            for old_position, new_position in zip(olds, news, strict=True):
                ids[new_position] = unmatched_old.pop(old_position).id
                del unmatched_new[new_position]

    # From the surest sign to the weakest: heading and text, then shared words, and last the number alone.
    match(lambda p: (p.number, p.title, p.text))
    match(lambda p: not p.is_repealed and p.text and (p.title, p.text))
    match(lambda p: p.title and (p.number, p.title))
    match(lambda p: not p.is_repealed and p.title)
    words = {position: set(re.findall(r"\w{4,}", p.text)) for position, p in unmatched_old.items()}
    for position, provision in list(unmatched_new.items()):
        own = set(re.findall(r"\w{4,}", provision.text))
        scores = [
            (len(own & words[n]) / len(own | words[n]), p.number == provision.number, n)
            for n, p in unmatched_old.items()
            if len(own) > 3
        ]
        score, _has_same_number, old_position = max(scores, default=(0, False, 0))
        if score >= SAME_PROVISION:
            ids[position] = unmatched_old.pop(old_position).id
            del unmatched_new[position]
    match(lambda p: p.number)

    taken = {*used_ids, *(provision.id for provision in old)}
    for position, provision in unmatched_new.items():
        ids[position] = fresh_id(provision, taken)
        taken.add(ids[position])
    return [replace(provision, id=ids[position]) for position, provision in enumerate(new)]


def fresh_id(provision: Provision, taken: Collection[str]) -> str:
    """Such as "p32a" for § 32a, or "p32a-2" if that is taken. A part's id begins with "t"."""
    stem = ("t" if provision.is_part else "p") + re.sub(r"[^a-z0-9]", "", provision.number.lower())
    name = stem
    count = 1
    while name in taken:
        count += 1
        name = f"{stem}-{count}"
    return name


def changes_between(old: Sequence[Provision], new: Sequence[Provision]) -> list[Change]:
    """In reading order; a removed provision stands where it stood."""
    before = {p.id: p for p in old}
    remaining = {p.id for p in new}
    matcher = SequenceMatcher(None, [p.id for p in old], [p.id for p in new], autojunk=False)
    found = []
    for tag, old_from, old_to, new_from, new_to in matcher.get_opcodes():
        found += [Change(p, None) for p in old[old_from:old_to] if p.id not in remaining]
        for position in range(new_from, new_to):
            provision = new[position]
            if tag != "equal":
                follows = new[position - 1].id if position else ""
                precedes = new[new_to].id if new_to < len(new) else ""
                found.append(Change(before.get(provision.id), provision, follows, precedes))
            elif before[provision.id] != provision:
                found.append(Change(before[provision.id], provision))
    return found


def _is_lower(one: Provision, other: Provision) -> bool:
    """Whether both have a number such as 32a, and the first comes before the second."""
    found = [re.fullmatch(r"([0-9]+)([a-z]*)", each.number) for each in (one, other) if not each.is_part]
    ranks = [(int(match[1]), match[2]) for match in found if match]
    return len(ranks) == 2 and ranks[0] < ranks[1]


def apply(text: Sequence[Provision], changes: Sequence[Change]) -> list[Provision]:
    """The amended text. Raises `Conflict` if it is not the text that the changes were made for."""
    current = {p.id: p for p in text}
    order = [p.id for p in text]
    for change in changes:
        key = change.provision.id
        if current.get(key) != change.old:
            raise Conflict(change, current.get(key))
        if change.old and (change.new is None or change.follows is not None):
            order.remove(key)
        current[key] = change.provision
    for change in changes:
        if change.new and change.follows is not None:
            if change.follows and change.follows not in order:
                raise Conflict(change, None)
            position = order.index(change.follows) + 1 if change.follows else 0
            # Go past provisions with a lower number that another amendment has inserted at the same place.
            while (
                change.precedes is not None
                and position < len(order)
                and order[position] != change.precedes
                and _is_lower(current[order[position]], change.new)
            ):
                position += 1
            order.insert(position, change.new.id)
    amended = [current[key] for key in order]
    for change in changes:
        if (new := change.new) and not new.is_part and (not change.old or change.old.number != new.number):
            twins = (p for p in amended if p.number == new.number and p.id != new.id and not p.is_part)
            if twin := next(twins, None):
                raise Conflict(change, twin)
    return amended
