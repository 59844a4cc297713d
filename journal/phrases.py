"""Phrases that several kinds print."""

from datetime import datetime

from journal import german
from journal.models import Announcement, Exchange


def on_venues(entry: Announcement) -> str:
    return f"auf {german.series(entry.exchange.venue_names(entry.venue_codes))}"


def local(moment: datetime, entry: Announcement) -> str:
    """A moment in exchange time, as a notice prints it."""
    return german.moment(moment.astimezone(entry.exchange.zone))


def in_segment(segment: str) -> str:
    """With a leading space, or nothing where the segment is not known."""
    return {"regulated": " im regulierten Markt", "freiverkehr": " im Freiverkehr"}.get(segment, "")


def in_message(moment: datetime, exchange: Exchange) -> str:
    """A moment in exchange time, for a warning or a refusal."""
    return f"{moment.astimezone(exchange.zone):%d.%m.%Y %H:%M}"
