"""Bring each exchange of an earlier release under the present rules, and tell the operator what that has changed."""

from collections.abc import Iterator

from django.db import transaction
from django.utils import timezone

from calendar_app.sessions import extend_sessions
from instruments.models import PendingUpgrade
from journal.models import Exchange
from kursblatt.upgrade.drafts import carry_over_drafts
from kursblatt.upgrade.master_data import carry_over_master_data
from kursblatt.upgrade.status import restate_status


def upgrade_exchanges() -> Iterator[str]:
    """Each exchange is one transaction, so after a crash `migrate` can be run again."""
    for exchange in Exchange.objects.filter(pk__in=PendingUpgrade.objects.values("exchange")):
        with transaction.atomic():
            # A second `migrate` waits here, and then finds nothing to do.
            deleted, _by_model = PendingUpgrade.objects.filter(exchange=exchange).delete()
            if not deleted:
                continue
            extend_sessions(exchange, timezone.now())
            unpublished, lines = carry_over_master_data(exchange)
            lines += restate_status(exchange)
            lines += carry_over_drafts(exchange, unpublished)
        yield from (f"{exchange.code}: {line}" for line in lines)
