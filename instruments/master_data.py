"""What the journal says of an instrument, its issuer and its terms. No Django.

The tables `Instrument`, `Issuer` and `BondTerms` hold the results of these functions for the journal's head.
For any earlier sequence, call them with the facts as known then.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from instruments import timeline
from instruments.names import with_issuer, wkn_in
from journal import chain
from journal.effects import Fact, as_known_at, standing

#: Changes no status. It makes the announcement show among the instrument's.
MENTION = "mention"
#: An interest period; the effect's day is its last.
COUPON = "coupon"
#: Sets those of `MASTER_FACTS` that it names.
MASTER_DATA = "master-data"
#: Holds all of a bond's terms, or none where they are taken away.
TERMS = "terms"
#: Sets an issuer's seat or LEI.
ISSUER = "issuer"
#: Marks master data that was public before an upgrade brought it into the journal.
CARRIED_OVER = "is_carried_over"

#: The effects that make an instrument known, because they bear its name.
NAMING = {*timeline.EFFECT_TYPES, MENTION, COUPON, MASTER_DATA} - {timeline.RESTATEMENT}


class KnownInstrument(NamedTuple):
    isin: str
    name: str
    wkn: str = ""
    symbol: str = ""
    asset_class: str = ""
    quotation: str = ""
    home_market: str = ""
    lei: str = ""
    issuer: str = ""

    @property
    def full_name(self) -> str:
        return with_issuer(self.name, self.issuer)


MASTER_FACTS = KnownInstrument._fields[1:]


def known_instrument(history: Sequence[Fact]) -> KnownInstrument | None:
    """None unless an announcement has named it. One that was withdrawn leaves the name, and nothing else."""
    naming = [fact for fact in history if fact.type in NAMING]
    in_force = standing(naming)
    name = next((fact.data["name"] for fact in (*in_force, *reversed(naming)) if "name" in fact.data), None)
    if name is None:
        return None
    isin = naming[0].key
    return KnownInstrument(isin, **{"name": name, "wkn": wkn_in(isin)} | _stated(in_force))


def _stated(in_force: Sequence[Fact]) -> dict[str, str]:
    """A later statement outranks an earlier one, and a correction has the rank of its original.

    What an upgrade carried over gives way to all that is released after it, corrections too.
    """
    values: dict[str, str] = {}
    stated_by: dict[str, int] = {}
    for fact in in_force:
        if fact.type != MASTER_DATA:
            continue
        for name, value in fact.data.items():
            gives_way = CARRIED_OVER in fact.data and stated_by.get(name, 0) > fact.sequence
            if name != CARRIED_OVER and not gives_way:
                values[name] = value
                stated_by[name] = fact.sequence
    return values


def asset_class_as_known(history: Sequence[Fact], sequence: int) -> str:
    """A class that an upgrade carried over was in use before it, too."""
    carried = [fact for fact in history if fact.data.get(CARRIED_OVER) and fact.sequence > sequence]
    return _stated(carried + standing(as_known_at(history, sequence))).get("asset_class", "")


def known_terms(history: Iterable[Fact]) -> dict[str, Any]:
    """Empty where there are none."""
    stated = standing(fact for fact in history if fact.type == TERMS)
    return stated[-1].data if stated else {}


def issuer_key(name: str) -> str:
    """A name is too long for an effect's key."""
    return f"issuer-{chain.digest(name)[:32]}"


def known_issuer(history: Iterable[Fact]) -> dict[str, str]:
    """Its seat and its LEI."""
    values = {"seat": "", "lei": ""}
    for fact in standing(history):
        values |= {name: fact.data[name] for name in values if name in fact.data}
    return values
