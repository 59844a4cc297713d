"""Issue, revoke and recognise the keys that may send announcements."""

import secrets
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from journal import chain
from journal.actors import Actor
from journal.errors import Refusal
from journal.models import Record, Right, Withdrawal
from journal.registry import KINDS, Kind, own_fields
from journal.validation import validate
from kursblatt.intake.models import ApiKey


def is_flat(kind: Kind[Any]) -> bool:
    """Whether JSON can state all the fields of its model."""
    return not kind.is_internal and all(
        field.related_model in (None, Record) for field in own_fields(kind.model)
    )


def sendable_kinds() -> dict[str, Kind[Any]]:
    """Those that one JSON object can state."""
    return {
        slug: kind
        for slug, kind in sorted(KINDS.items())
        if is_flat(kind)
        and kind.model is not Withdrawal
        and all(line.is_single for line in kind.lines.values())
    }


@transaction.atomic
def issue_key(key: ApiKey, actor: Actor) -> str:
    """Store a new key, and return its secret."""
    actor.require(Right.ADMINISTER, key.exchange_id)
    if unknown := sorted(set(key.kinds) - sendable_kinds().keys()):
        raise Refusal(
            _("Unknown kind “%(kind)s”. There are: %(known)s.")
            % {"kind": unknown[0], "known": ", ".join(sendable_kinds())}
        )
    secret = f"kb_{secrets.token_urlsafe(32)}"
    key.digest = chain.digest(secret)
    key.person = actor.person
    validate(key)
    key.save()
    actor.log("issue-key", key.exchange, f"{key.pk} {key}: {', '.join(key.kinds)}")
    return secret


@transaction.atomic
def revoke_key(key: ApiKey, actor: Actor) -> None:
    actor.require(Right.ADMINISTER, key.exchange_id)
    if ApiKey.objects.filter(pk=key.pk, revoked_at=None).update(revoked_at=timezone.now()):
        actor.log("revoke-key", key.exchange, f"{key.pk} {key}")


def find_key(secret: str) -> ApiKey | None:
    return ApiKey.objects.filter(digest=chain.digest(secret), revoked_at=None).first()


def actor_of(key: ApiKey) -> Actor:
    return Actor(f"(key {key.pk}: {key.name})", {key.exchange_id: {Right.DRAFT, Right.HALT}}, key.person)
