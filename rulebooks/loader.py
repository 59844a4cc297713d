"""Read a venue's rules from the journal."""

from django.db.models import Q

from journal.models import Venue
from rulebooks.rules.book import EFFECT_TYPES, RULE, Rules


def load_rules(venue: Venue, isin: str = "") -> Rules:
    """The venue's parameter sets, and the bands and exceptions of one instrument."""
    effects = venue.exchange.effects.filter(Q(type=RULE) | Q(key=isin, type__in=EFFECT_TYPES)).standing()
    return Rules(venue.code, effects.values_list("type", "key", "sequence", "data"))
