"""Triggers refuse to touch what is released, and `verify` finds what was done behind them."""

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from instruments.models import AllocationLine, Broker, BrokerAllocation, Listing
from journal import triggers
from tests.support.world import BOTH, SAP, day


@pytest.fixture
def history(xdus):
    xdus.list("2018-05-02", announced_on=day("2018-05-11"))
    xdus.withdraw(xdus.suspend("2018-05-10 09:00"))
    broker = Broker.objects.create(exchange=xdus.exchange, name="Makler")
    xdus.announce(
        BrokerAllocation, [AllocationLine(broker=broker)], venues=BOTH, valid_from=day("2018-01-01")
    )
    xdus.suspend("2018-05-11 09:00", announced_on=day("2018-05-11"))
    xdus.close("2018-05-11")
    return xdus


def execute(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def unguard():
    connection.check_constraints()
    triggers.remove(connection)


def test_the_database_refuses_every_change_to_what_is_released(history):
    changes = {
        "journal_record": "hash = ''",
        "journal_effect": "type = ''",
        "journal_announcement": "explanation = 'x'",
        "journal_auditevent": "actor = ''",
        "instruments_suspension": "reason = 'x'",
        "instruments_allocationline": "isins = 'x'",
        "editions_edition": "number = 1",
    }
    statements = [f"UPDATE {table} SET {change}" for table, change in changes.items()]
    statements += [f"DELETE FROM {table}" for table in changes]
    statements.append(
        "INSERT INTO instruments_allocationline (announcement_id, broker_id, asset_classes, isins) "
        "SELECT announcement_id, broker_id, ',', '' FROM instruments_allocationline"
    )
    statements.append(
        "INSERT OR REPLACE INTO journal_record SELECT * FROM journal_record"
        if connection.vendor == "sqlite"
        else "TRUNCATE journal_effect"
    )
    connection.check_constraints()
    for statement in statements:
        with pytest.raises(DatabaseError, match="frozen"):
            execute(statement)


def test_a_draft_is_not_frozen(history):
    draft = history.draft(Listing, isin=SAP, venues=BOTH, listed_on=day("2019-01-02"))
    assert Listing.objects.filter(pk=draft.pk).update(name="Neu") == 1
    assert draft.delete()[0] == 2


def test_an_untouched_journal_verifies(history):
    assert history.faults() == []


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (
            "UPDATE journal_record SET payload = replace(payload, 'Muster', 'Meister')",
            "the hash does not match",
        ),
        (
            "UPDATE journal_record SET announced_on = '2001-01-01' WHERE kind = 'listings'",
            "column announced_on",
        ),
        ("UPDATE journal_record SET replaces_id = NULL", "column replaces"),
        ("UPDATE instruments_listing SET listed_on = '2001-01-01'", "field listed_on"),
        ("DELETE FROM instruments_allocationline", "field shares"),
        ("DELETE FROM journal_effect WHERE type = 'suspension'", "its list of effects"),
        (
            "UPDATE instruments_statusperiod SET status = 'active' WHERE known_until IS NULL",
            f"status of {SAP}",
        ),
        ("DELETE FROM instruments_statusperiod WHERE known_until IS NOT NULL", f"status of {SAP}"),
        (
            "UPDATE editions_edition SET document = replace(document, 'Muster', 'Meister')",
            "its JSON was changed",
        ),
        ("DELETE FROM jobs_job", "HTML and PDF are missing"),
    ],
)
def test_verify_names_what_was_altered_behind_the_triggers(history, statement, finding):
    unguard()
    execute(statement)
    assert any(finding in fault for fault in history.faults())


@pytest.mark.parametrize(
    ("kind", "finding"), [("listings", "are missing"), ("", "which the journal has lost")]
)
def test_verify_names_a_record_cut_out_or_off_the_end(history, kind, finding):
    record = history.exchange.records.filter(kind=kind).first() or history.exchange.records.head()
    unguard()
    for table in ("journal_effect", "search_document"):
        execute(f"DELETE FROM {table} WHERE record_id = {record.pk}")
    execute(f"DELETE FROM journal_record WHERE id = {record.pk}")
    assert any(finding in fault for fault in history.faults())


def test_the_command_fails_when_a_trigger_is_missing(history):
    call_command("verify")
    unguard()
    with pytest.raises(CommandError, match="frozen_journal_record_update is missing"):
        call_command("verify")
