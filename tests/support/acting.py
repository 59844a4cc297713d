"""Act as people and other systems do: at a set time, with a key, or with a draft that waits for its time."""

import itertools

from django.test import Client
from django.utils import translation

from journal.actions.draft import save_draft
from journal.actors import OPERATOR
from kursblatt.desk.views.page import review_url
from kursblatt.intake.keys import issue_key, sendable_kinds
from kursblatt.intake.models import ApiKey
from tests.support.world import at, decide


def set_clock(time_machine, moment):
    """The clock runs on from this Berlin time."""
    time_machine.move_to(at(moment).timestamp(), tick=True)


def sender(world, kinds=None):
    """A function that posts announcements with a new key. Each call is a new request, unless `once` repeats."""
    key = ApiKey(exchange=world.exchange, name="Leitstand", kinds=kinds or list(sendable_kinds()))
    secret = issue_key(key, OPERATOR)
    numbers = itertools.count()

    def post(body, once=None):
        headers = {
            "Authorization": f"Bearer {secret}",
            "Idempotency-Key": once or f"{key.pk}-{next(numbers)}",
        }
        with translation.override("en"):
            return Client().post(
                f"/api/v1/{world.exchange.code}/announcements", body, "application/json", headers=headers
            )

    return post


def approved_for_later(world, model, release_at, **fields):
    """A draft by an editor, which an approver has approved with its warnings."""
    entry = model(exchange=world.exchange, release_at=at(release_at), **fields)
    draft = save_draft(entry, world.login("editor").actor)
    decide(world.login("approver"), review_url(draft), "approve", confirmed="on")
    draft.refresh_from_db()
    assert draft.stage == "scheduled"
    return draft
