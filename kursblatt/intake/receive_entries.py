"""Take an entry, or a list of them, from another system, once."""

import json
from dataclasses import asdict
from typing import Any

from django.db import IntegrityError
from rest_framework.exceptions import ValidationError

from journal import chain
from journal.actions.enter import Entered, enter, results_of_batch
from journal.actions.release import draft_step, release_step
from journal.actions.run_batch import finish_batches
from journal.actors import Actor
from journal.errors import Caution, EntryRefusal, NotAllowed, Refusal
from journal.models import Exchange, Stage
from journal.steps import Step
from kursblatt.answers.status import encode
from kursblatt.common.problems import Problem, as_problem
from kursblatt.intake.entries import ReadEntry, read_entry, result_json
from kursblatt.intake.keys import actor_of, sendable_kinds
from kursblatt.intake.models import ApiKey, Receipt

#: What a key releases by itself. Every other kind awaits approval.
RELEASED_AT_ONCE = ("suspensions", "resumptions")
#: The status of a receipt that only says that a long list was accepted. The answer is stored when it is finished.
ACCEPTED = 102


def receive_entries(exchange: Exchange, key: ApiKey, idempotency_key: str, body: Any) -> Receipt:
    """All or none. A refusal leaves no receipt."""
    request = _Request(exchange, key, idempotency_key, body)
    request.check_kinds()
    if receipt := request.earlier_receipt():
        return receipt
    try:
        return request.carry_out()
    except (Refusal, IntegrityError):
        # The same request may have been carried out by another process meanwhile.
        if receipt := request.earlier_receipt():
            return receipt
        raise


class _Request:
    def __init__(self, exchange: Exchange, key: ApiKey, idempotency_key: str, body: Any) -> None:
        self.exchange = exchange
        self.key = key
        self.idempotency_key = idempotency_key
        self.is_list = isinstance(body, list)
        self.bodies = body if self.is_list else [body]
        self.digest = chain.digest(json.dumps(body, sort_keys=True))

    def _place(self, position: int) -> str:
        return f"Entry {position + 1}: " if self.is_list else ""

    def check_kinds(self) -> None:
        for position, body in enumerate(self.bodies or [None]):
            slug = body.get("kind") if isinstance(body, dict) else None
            if not isinstance(slug, str) or slug not in sendable_kinds():
                raise Problem(400, f"{self._place(position)}kind: give one of {', '.join(sendable_kinds())}.")
            if slug not in self.key.kinds:
                raise NotAllowed(
                    f"{self._place(position)}This key may send only: {', '.join(self.key.kinds)}."
                )

    def earlier_receipt(self) -> Receipt | None:
        receipt = Receipt.objects.filter(exchange=self.exchange, idempotency_key=self.idempotency_key).first()
        if receipt and receipt.request_digest != self.digest:
            raise Problem(409, "This Idempotency-Key was used with another body.")
        return self._answer_after_batch(receipt) if receipt and receipt.status == ACCEPTED else receipt

    def carry_out(self) -> Receipt:
        read = [self._read(position, body) for position, body in enumerate(self.bodies)]
        actor = actor_of(self.key)
        receipts = []

        def store_answer(results: list[Entered]) -> None:
            fields = self._answer(results, [each.cautions for each in read])
            receipts.append(self._store(self.idempotency_key, **fields))

        def store_acceptance(batch: str, foreseen: list[Entered]) -> None:
            noted = [
                {
                    "stage": each.stage,
                    "summary": each.summary,
                    "cautions": [asdict(caution) for caution in left_out + each.cautions],
                }
                for each, (_entry, left_out) in zip(foreseen, read, strict=True)
            ]
            receipts.append(self._store(self.idempotency_key, status=ACCEPTED, body=encode([batch, noted])))

        try:
            enter(
                [_step(each, actor) for each in read],
                actor,
                on_commit=store_answer,
                on_accept=store_acceptance,
            )
        except EntryRefusal as refusal:
            raise Refusal(f"{self._place(refusal.position)}{refusal}") from refusal
        return self._answer_after_batch(receipts[-1]) if receipts[-1].status == ACCEPTED else receipts[-1]

    def _read(self, position: int, body: dict[str, Any]) -> ReadEntry:
        try:
            return read_entry(self.exchange, body)
        except ValidationError as error:
            raise Problem(400, self._place(position) + as_problem(error).detail) from error

    def _store(self, idempotency_key: str, **fields: Any) -> Receipt:
        return Receipt.objects.create(
            exchange=self.exchange, idempotency_key=idempotency_key, request_digest=self.digest, **fields
        )

    def _answer(self, results: list[Entered], left_out: list[list[Caution]]) -> dict[str, Any]:
        answers = list(map(result_json, results, left_out))
        is_all_released = all(each.stage == Stage.RELEASED for each in results)
        return {
            "status": 201 if is_all_released else 202,
            "body": encode({"results": answers} if self.is_list else answers[0]),
        }

    def _answer_after_batch(self, acceptance: Receipt) -> Receipt:
        """The process that accepted the list may have died, so its batch is finished here if need be."""
        # No client can send a key with a line feed in it.
        final = {"exchange": self.exchange, "idempotency_key": f"\n{acceptance.pk}"}
        if receipt := Receipt.objects.filter(**final).first():
            return receipt
        finish_batches(self.exchange, kind=self.bodies[0]["kind"])
        batch, noted = json.loads(acceptance.body)
        foreseen = [
            Entered(**each | {"cautions": [Caution(**fields) for fields in each["cautions"]]})
            for each in noted
        ]
        results = results_of_batch(self.exchange, batch, foreseen)
        fields = {"request_digest": self.digest, **self._answer(results, [[] for _each in results])}
        return Receipt.objects.get_or_create(**final, defaults=fields)[0]


def _step(read: ReadEntry, actor: Actor) -> Step:
    if read.entry.kind in RELEASED_AT_ONCE:
        return release_step(read.entry, actor, alone=True)
    return draft_step(read.entry, actor, submit=True)
