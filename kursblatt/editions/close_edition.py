"""Close an edition, once."""

import json
import logging
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calendar_app.spans import extend_spans
from journal import chain
from journal.actors import SCHEDULER, Actor
from journal.clock import day_of
from journal.errors import Refusal
from journal.models import Exchange, Right
from kursblatt.editions.document import compose, entry_count
from kursblatt.editions.models import Edition
from kursblatt.editions.schedule import due_days, edition_calendar
from kursblatt.jobs.running import owe

logger = logging.getLogger(__name__)


@transaction.atomic
def close_edition(exchange: Exchange, day: date | None, actor: Actor, now: datetime | None = None) -> Edition:
    """The edition of `day`, or of today: closed now, or as it was closed before. Its render is owed."""
    actor.require(Right.APPROVE, exchange.pk)
    exchange.lock()
    now = now or timezone.now()
    today = day_of(now, exchange.zone)
    day = day or today
    if edition := exchange.editions.filter(date=day).first():
        return edition
    if day > today:
        raise Refusal(_("The edition of %(day)s cannot be closed before that day.") % {"day": day})
    calendar = edition_calendar(exchange)
    if not calendar.is_trading_day(day):
        raise Refusal(
            _("%(day)s is not a trading day, so it has no edition. The one before is %(before)s.")
            % {"day": day, "before": calendar.previous_trading_day(day)}
        )
    document = compose(exchange, day, now)
    text = json.dumps(document, ensure_ascii=False, indent=1) + "\n"
    edition = Edition.objects.create(
        exchange=exchange,
        date=day,
        number=document["number"],
        closed_at=now,
        entry_count=entry_count(document),
        document=text,
        document_hash=chain.digest(text),
    )
    extend_spans(exchange, now)
    owe(exchange, "render-edition", edition.pk)
    actor.log("close-edition", exchange, f"{day}, no. {edition.number}")
    return edition


def close_due_editions(now: datetime) -> list[Edition]:
    """Close what is due at every exchange, in order. One exchange's failure does not hold up another."""
    closed = []
    for exchange in Exchange.objects.all():
        try:
            for day in due_days(exchange, now):
                closed.append(close_edition(exchange, day, SCHEDULER))
        except Exception:
            logger.exception("An edition of %s could not be closed", exchange.code)
    return closed
