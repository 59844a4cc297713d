"""The operator's way to send entries when the web is down, in the JSON of `POST announcements`."""

from datetime import date
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from journal.actions.correct import withdrawal_of
from journal.actions.enter import enter
from journal.actions.prepare import check_replaceable
from journal.actions.release import draft_step, release_step
from journal.actors import Actor
from journal.errors import EntryRefusal, Refusal
from journal.models import Exchange, Record
from journal.registry import KINDS
from kursblatt.common.problems import as_problem
from kursblatt.intake.entries import (
    ReadEntry,
    read_correction,
    read_entry,
    record_by_sequence,
    result_json,
)
from kursblatt.intake.keys import is_flat, sendable_kinds


def announce(
    exchange: Exchange, body: Any, actor: Actor, day: date | None, release: bool
) -> list[dict[str, Any]]:
    """One entry or a list, all or none. Unless they are released, they await approval at the desk."""
    is_list = isinstance(body, list)
    if body == []:
        raise Refusal("The list holds no entry.")
    read = []
    try:
        for position, each in enumerate(body if is_list else [body]):
            try:
                read.append(_read(exchange, each))
            except (Refusal, ValidationError) as error:
                raise EntryRefusal(as_problem(error).detail, position) from error
            read[-1].entry.announced_on = day
        entries = [each.entry for each in read]
        steps = [
            release_step(entry, actor) if release else draft_step(entry, actor, submit=True)
            for entry in entries
        ]
        results = enter(steps, actor)
    except EntryRefusal as refusal:
        raise Refusal(f"Entry {refusal.position + 1}: {refusal}" if is_list else str(refusal)) from refusal
    return [result_json(entered, each.cautions) for entered, each in zip(results, read, strict=True)]


def _read(exchange: Exchange, body: Any) -> ReadEntry:
    if not isinstance(body, dict):
        raise Refusal("An entry is a JSON object.")
    slug = body.get("kind")
    if "replaces" not in body and slug != "withdrawals":
        if not isinstance(slug, str) or slug not in sendable_kinds():
            raise Refusal(f"kind: give one of {', '.join(sendable_kinds())}, or withdrawals.")
        return read_entry(exchange, body)
    fields = dict(body)
    record = _replaced(exchange, fields.pop("replaces", None))
    explanation = _explanation(fields.pop("explanation", None))
    if slug == "withdrawals":
        if others := sorted(fields.keys() - {"kind"}):
            raise Refusal(
                f"{others[0]}: Unknown field. A withdrawal has only kind, replaces and explanation."
            )
        return ReadEntry(withdrawal_of(record, explanation), [])
    check_replaceable(record)
    if slug not in (None, record.kind):
        raise Refusal(
            f"kind: announcement {record.sequence} is of the kind {record.kind}, and a correction keeps that."
        )
    if not is_flat(KINDS[record.kind]):
        raise Refusal(f"An announcement of the kind {record.kind} is corrected at the desk.")
    return read_correction(record, explanation, fields)


def _replaced(exchange: Exchange, sequence: Any) -> Record:
    if record := record_by_sequence(exchange, sequence):
        return record
    raise Refusal("replaces: give the sequence of an announcement.")


def _explanation(text: Any) -> str:
    try:
        return serializers.CharField().run_validation(text)
    except ValidationError as error:
        raise Refusal(
            f"explanation: say why it is corrected or withdrawn. {as_problem(error).detail}"
        ) from error
