"""Take an entry from another system, once."""

import json
from typing import Any

from django.db import transaction

from instruments.cautions import IMPLIED_LISTING
from journal import chain
from journal.actions.approve import submit
from journal.actions.draft import save_draft
from journal.actions.release import preview, release
from journal.errors import NotAllowed, Refusal
from journal.models import Exchange
from kursblatt.api.encoding import encode
from kursblatt.api.entries import entry_serializer
from kursblatt.api.keys import actor_of, sendable_kinds
from kursblatt.api.models import ApiKey, Receipt
from kursblatt.api.problems import Problem


@transaction.atomic
def receive_entry(exchange: Exchange, key: ApiKey, idempotency_key: str, body: Any) -> Receipt:
    """Release a suspension or a resumption; put anything else up for approval. A refusal leaves no receipt."""
    slug = body.get("kind") if isinstance(body, dict) else None
    if not isinstance(slug, str) or slug not in sendable_kinds():
        raise Problem(400, f"kind: give one of {', '.join(sendable_kinds())}.")
    if slug not in key.kinds:
        raise NotAllowed(f"This key may send only: {', '.join(key.kinds)}.")
    digest = chain.digest(json.dumps(body, sort_keys=True))
    exchange.lock()
    if receipt := Receipt.objects.filter(exchange=exchange, idempotency_key=idempotency_key).first():
        if receipt.request_digest != digest:
            raise Problem(409, "This Idempotency-Key was used with another body.")
        return receipt

    form, kind, actor = (
        entry_serializer(slug)(data=body, context={"exchange": exchange}),
        sendable_kinds()[slug],
        actor_of(key),
    )
    form.is_valid(raise_exception=True)
    draft = save_draft(kind.model(exchange=exchange, **form.validated_data), actor)
    (outcome,) = release([draft], actor, alone=True) if kind.is_urgent else preview([draft], actor)
    for caution in outcome.cautions:
        if caution.code == IMPLIED_LISTING:
            raise Refusal(
                f"No listing of {outcome.record.isin} is known on every venue named. Check the ISIN and the venues."
            )
    if not kind.is_urgent:
        submit([draft], actor)
    answer = {
        "state": "released" if kind.is_urgent else "submitted",
        "draft": draft.pk,
        "sequence": outcome.record.sequence if kind.is_urgent else None,
        "summary": outcome.record.summary,
        "warnings": [caution.message for caution in outcome.cautions],
    }
    return Receipt.objects.create(
        exchange=exchange,
        idempotency_key=idempotency_key,
        request_digest=digest,
        status=201 if kind.is_urgent else 202,
        body=encode(answer),
    )
