"""Add an exchange with its venues, and release the rules it starts with."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from typing import Any, TypeVar

from django.db import models, transaction
from django.utils import timezone

from instruments.models import Broker, BrokerNumber
from journal.actions.draft import save_draft
from journal.actions.release import release
from journal.actors import Actor
from journal.clock import day_of
from journal.errors import Refusal
from journal.models import Exchange, NoticeCounter, Venue
from journal.registry import kind_named
from journal.tables.values import localize
from journal.validation import validate

M = TypeVar("M", bound=models.Model)
Data = dict[str, Any]

#: For an exchange whose definition gives no settlement cycle of its own.
EU_CYCLES: tuple[Data, ...] = ({"days": 2}, {"days": 1, "valid_from": date(2027, 10, 11)})


@contextmanager
def _errors_at(place: str) -> Iterator[None]:
    """Put the place in the definition in front of an error's message."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from refusal
    except (TypeError, AttributeError) as error:
        raise Refusal(f"{place}: a value has the wrong type ({error}).") from error


def _pop_tables(data: Data, name: str) -> list[tuple[str, Data]]:
    """Take the array of tables `name` out of `data`. Each comes with its place, for messages."""
    tables = data.pop(name, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise Refusal(f"“{name}” must be written as [[{name}]].")
    return [(f"[[{name}]] no. {number}", dict(table)) for number, table in enumerate(tables, 1)]


def _build(model: type[M], data: Data, **given: Any) -> M:
    known = {field.name for field in model._meta.fields if field.editable and not field.is_relation} - {"id"}
    if unknown := sorted(data.keys() - known):
        raise Refusal(f"unknown key “{unknown[0]}”. Known: {', '.join(sorted(known))}.")
    return model(**data, **given)


def _store(instance: M) -> M:
    validate(instance)
    instance.save()
    return instance


@transaction.atomic
def add_exchange(definition: Data, actor: Actor, now: datetime | None = None) -> tuple[Exchange, bool]:
    """Returns the exchange and whether it is new. One that exists is left as it is."""
    data = dict(definition)
    if existing := Exchange.objects.filter(code=str(data.get("code"))).first():
        return existing, False
    venues = _pop_tables(data, "venues")
    brokers = _pop_tables(data, "brokers")
    counters = _pop_tables(data, "counters")
    rules = _pop_tables(data, "rules")
    with _errors_at("The exchange"):
        # The default for `go_live_on` needs a valid time zone, so any date stands in until that is checked.
        exchange = _build(Exchange, {"go_live_on": date(2000, 1, 1)} | data)
        validate(exchange)
        if "go_live_on" not in data:
            exchange.go_live_on = day_of(now or timezone.now(), exchange.zone)
        exchange.save()
    actor.log("init", exchange)

    default_rules = []
    for place, venue in venues:
        with _errors_at(place):
            hours = {"opens": venue.pop("opens", "08:00"), "closes": venue.pop("closes", "22:00")}
            code = _store(_build(Venue, venue, exchange=exchange)).code
            default_rules.append((place, {"kind": "trading-hours", "venues": [code], **hours}))
    if not venues:
        raise Refusal("An exchange needs at least one venue, written as [[venues]].")
    for place, counter in counters:
        with _errors_at(place):
            _store(_build(NoticeCounter, counter, exchange=exchange))
    for place, broker in brokers:
        with _errors_at(place):
            numbers = _pop_tables(broker, "numbers")
            stored = _store(_build(Broker, broker, exchange=exchange))
            for _place, number in numbers:
                _store(_build(BrokerNumber, number, broker=stored))
    if not any(rule.get("kind") == "settlement-cycles" for _place, rule in rules):
        default_rules += [
            ("The settlement cycle", {"kind": "settlement-cycles", **cycle}) for cycle in EU_CYCLES
        ]
    for place, rule in (*default_rules, *rules):
        with _errors_at(place):
            _release_rule(exchange, rule, actor, now)
    return exchange, True


def _release_rule(exchange: Exchange, rule: Data, actor: Actor, now: datetime | None) -> None:
    """An opening rule is an announcement like any other, but no edition prints it and it takes no number."""
    kind = kind_named(str(rule.pop("kind", "")))
    lines = []
    for name, model in kind.lines.items():
        for _place, line in _pop_tables(rule, name):
            given = {"broker": _broker(exchange, line.pop("broker"))} if "broker" in line else {}
            lines.append(_build(model, line, **given))
    for name, value in rule.items():
        if name.endswith("_at") and isinstance(value, date):
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            rule[name] = localize(moment, exchange.zone)
    if kind.is_internal:
        raise Refusal(f"the kind “{kind.slug}” cannot be entered.")
    entry = _build(kind.model, rule, exchange=exchange, is_printed=False)
    release([save_draft(entry, actor, lines)], actor, now)


def _broker(exchange: Exchange, name: str) -> Broker:
    if broker := Broker.objects.filter(exchange=exchange, name=name).first():
        return broker
    raise Refusal(f"the broker “{name}” is not among the [[brokers]].")
