import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import User
from django.db import connection

from instruments.models import Listing, Resumption, Suspension
from journal.actions.correct import draft_correction, draft_withdrawal
from journal.actions.draft import discard_draft, save_draft
from journal.actions.release import preview, release
from journal.actors import OPERATOR, Actor
from journal.errors import NotAllowed, Refusal
from journal.models import AuditEvent, Exchange
from tests.support.world import BOTH, SAP, World, at, day, made_up_isin


def suspension_draft(world, **fields):
    return world.draft(Suspension, **{"isin": SAP, "name": "Muster AG", "venues": BOTH, **fields})


def test_each_hash_covers_its_payload_and_the_hash_before(xdus):
    xdus.list(name="Größe & Söhne")
    previous = "0" * 64
    for number, record in enumerate(xdus.exchange.records.order_by("sequence"), 1):
        text = json.dumps(
            json.loads(record.payload), sort_keys=True, ensure_ascii=False, separators=(",", ":")
        )
        assert (record.sequence, record.hash) == (
            number,
            hashlib.sha256(f"{previous}\n{text}".encode()).hexdigest(),
        )
        previous = record.hash


def test_a_draft_changes_nothing_until_it_is_released(xdus):
    xdus.list()
    draft = suspension_draft(xdus, starts_at=at("2018-05-11 09:00"))
    assert xdus.status("2018-05-11 10:00") == "active"
    xdus.release(draft)
    assert xdus.status("2018-05-11 10:00") == "suspended"


def test_a_suspension_without_a_start_binds_from_its_release(xdus):
    xdus.list()
    xdus.now = at("2030-05-13 09:30:17")
    xdus.suspend()
    assert [xdus.status(f"2030-05-13 09:30:{second}") for second in (16, 17)] == ["active", "suspended"]


def test_a_refused_batch_releases_none_and_leaves_no_gap(xdus):
    halt = xdus.suspend("2018-05-11 09:00")
    good = suspension_draft(xdus, isin=made_up_isin(1))
    bad = xdus.draft(Resumption, lifts=halt, venues=BOTH, resumes_at=at("2018-05-11 08:00"))
    with pytest.raises(Refusal, match="must come after the suspension"):
        release([good, bad], OPERATOR)
    assert xdus.release(good).sequence == halt.sequence + 1


def test_a_preview_tells_the_effect_and_stores_nothing(xdus):
    before = xdus.exchange.records.count()
    (outcome,) = preview(
        [suspension_draft(xdus, starts_at=at("2018-05-11 20:00"), venues=["quotrix"])], OPERATOR
    )
    assert "ausgesetzt auf Quotrix ab 11.05.2018, 20:00 Uhr" in outcome.record.summary
    assert [caution.code for caution in outcome.cautions] == ["implied-listing"]
    assert (xdus.exchange.records.count(), xdus.exchange.instruments.count()) == (before, 0)


@pytest.mark.parametrize(
    "again",
    [
        lambda entry: release([entry], OPERATOR),
        lambda entry: save_draft(entry, OPERATOR),
        lambda entry: discard_draft(entry, OPERATOR),
    ],
)
def test_what_is_released_is_a_draft_no_longer(xdus, again):
    draft = suspension_draft(xdus)
    xdus.release(draft)
    with pytest.raises(Refusal, match="already released"):
        again(draft)


def test_an_archive_backdates_the_announcement_day_but_not_the_release(xdus):
    xdus.now = at("2026-03-02 10:00")
    record = xdus.list(announced_on=day("2018-01-02"))
    assert (record.announced_on, record.released_at) == (day("2018-01-02"), at("2026-03-02 10:00"))


def test_release_times_do_not_run_backwards_with_the_clock(xdus):
    xdus.now = at("2026-03-02 10:00")
    first = xdus.list()
    xdus.now = at("2026-03-02 09:59")
    assert xdus.suspend().released_at == first.released_at


def test_a_correction_is_a_new_record_linked_both_ways(xdus):
    old = xdus.list("2018-05-11")
    new = xdus.correct(old, listed_on=day("2018-05-14"))
    old = xdus.exchange.records.get(pk=old.pk)
    assert (old.successor, new.replaces, new.thread, new.data["action"]) == (
        new,
        old,
        old.sequence,
        "correct",
    )
    assert Listing.objects.get(record=old).listed_on == day("2018-05-11")
    assert xdus.status("2018-05-11 12:00") == "not_listed"


def test_a_record_is_replaced_only_once(xdus):
    old = xdus.list()
    first, second = (draft_withdrawal(old, OPERATOR, "Versehen") for _ in range(2))
    withdrawal = xdus.release(first)
    with pytest.raises(Refusal, match="already been replaced"):
        xdus.release(second)
    with pytest.raises(Refusal, match="withdrawal cannot be"):
        xdus.withdraw(withdrawal)


def test_a_correction_needs_a_reason_and_cannot_predate_the_original(xdus):
    old = xdus.list(announced_on=day("2018-05-11"))
    with pytest.raises(Refusal, match="Say why"):
        xdus.release(draft_correction(old, OPERATOR))
    with pytest.raises(Refusal, match="cannot be earlier"):
        xdus.correct(old, announced_on=day("2018-05-09"))


def test_exchanges_keep_separate_journals(xdus):
    hamburg = World("xham")
    head = hamburg.exchange.records.head()
    xdus.suspend("2018-05-11 09:00")
    assert hamburg.status("2018-05-11 10:00") == "not_listed"
    assert hamburg.list().sequence == head.sequence + 1
    with pytest.raises(Refusal, match="Unknown venue “quotrix”"):
        hamburg.list(venues=["quotrix"])


def test_a_user_without_the_right_cannot_release(xdus):
    with pytest.raises(NotAllowed):
        release([suspension_draft(xdus)], Actor.of(User.objects.create_user("visitor")))


def test_the_audit_trail_names_who_drafted_and_released(xdus):
    record = xdus.list()
    trail = AuditEvent.objects.filter(announcement_number=record.announcement_id).order_by("pk")
    assert [(event.action, event.actor) for event in trail] == [
        ("draft", "(operator)"),
        ("release", "(operator)"),
    ]


def test_racing_releases_leave_a_gapless_chain(committed):
    def work(worker):
        try:
            for number in range(8):
                exchange = Exchange.objects.get()
                entry = Suspension(
                    exchange=exchange, isin=made_up_isin(number), name=str(worker), venues=BOTH
                )
                release([save_draft(entry, OPERATOR)], OPERATOR)
        finally:
            connection.close()

    before = committed.exchange.records.count()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    records = list(committed.exchange.records.order_by("sequence"))
    assert [record.sequence for record in records] == list(range(1, before + 33))
    assert [record.released_at for record in records] == sorted(record.released_at for record in records)
    assert committed.faults() == []
