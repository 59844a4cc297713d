from datetime import timedelta
from decimal import Decimal

import pytest
import time_machine
from django.utils import timezone

from instruments.models import (
    AllocationLine,
    Broker,
    BrokerAllocation,
    Delisting,
    NewIssue,
    Suspension,
    TermsLine,
)
from journal.actions.approve import approve, countersign, fingerprint, reject, release_due, submit
from journal.actions.correct import draft_correction
from journal.actions.draft import save_draft
from journal.actions.release import release
from journal.actors import Actor
from journal.errors import NotAllowed, Outdated, Refusal, Unconfirmed
from journal.models import Announcement, AuditEvent, Stage
from journal.registry import typed
from kursblatt.intake.keys import actor_of, issue_key
from kursblatt.intake.models import ApiKey
from tests.support.world import BOTH, SAP, content, day, made_up_isin


@pytest.fixture
def people(xdus):
    xdus.list()
    return {role: xdus.login(role).actor for role in ("editor", "approver", "surveillance")}


def halt(xdus, actor, **fields):
    return save_draft(Suspension(exchange=xdus.exchange, isin=SAP, venues=BOTH, **fields), actor)


def stage(draft):
    return Announcement.objects.get(pk=draft.pk).stage


def test_a_second_person_approves_one_exact_revision(xdus, people):
    draft = halt(xdus, people["editor"])
    submit([draft], people["editor"])
    seen = fingerprint([draft])
    save_draft(typed(draft), people["editor"])
    with pytest.raises(Outdated):
        approve([draft], seen, people["approver"])
    assert stage(draft) == Stage.DRAFT
    (released,) = approve([draft], fingerprint([draft]), people["approver"])
    assert typed(released.record.announcement).approver == "approver-xdus"
    assert [
        event.action for event in AuditEvent.objects.filter(announcement_number=draft.pk).order_by("pk")
    ] == ["draft", "submit", "edit", "approve", "release"]


def test_nobody_approves_what_they_had_a_hand_in(xdus, people, admin_user):
    boss, draft = Actor.of(admin_user), halt(xdus, people["approver"])
    save_draft(typed(draft), boss)
    save_draft(typed(draft), people["editor"])
    admin_user.username = "renamed"
    del admin_user._actor
    for author in (people["approver"], boss, Actor.of(admin_user)):
        for act in (
            lambda who: approve([draft], fingerprint([draft]), who),
            lambda who: release([draft], who),
        ):
            with pytest.raises(NotAllowed, match="second person"):
                act(author)
    assert stage(draft) == Stage.DRAFT


def test_what_a_key_sends_counts_as_its_maker_s_work(xdus, people, admin_user):
    issue_key(key := ApiKey(exchange=xdus.exchange, name="Mine", kinds=["suspensions"]), Actor.of(admin_user))
    with pytest.raises(NotAllowed):
        release([halt(xdus, actor_of(key))], Actor.of(admin_user))


def test_a_rejection_needs_a_comment_and_carries_it(xdus, people):
    draft = halt(xdus, people["editor"])
    with pytest.raises(Refusal, match="Say why"):
        reject([draft], " ", people["approver"])
    reject([draft], "Falsche ISIN", people["approver"])
    assert (stage(draft), typed(draft).comment) == (Stage.REJECTED, "approver-xdus: Falsche ISIN")


def test_surveillance_only_suspends_and_resumes_alone_and_another_countersigns(xdus, people):
    watch = xdus.login("surveillance", "approver").actor
    record = release([halt(xdus, watch)], watch, alone=True)[0].record
    delisting = Delisting(exchange=xdus.exchange, isin=SAP, venues=BOTH, last_trading_on=day("2030-01-02"))
    for draft in (save_draft(delisting, watch), draft_correction(record, watch, "Versehen")):
        with pytest.raises(NotAllowed):
            release([draft], watch, alone=True)
    with pytest.raises(NotAllowed):
        release([halt(xdus, people["editor"])], people["editor"], alone=True)
    with pytest.raises(NotAllowed):
        countersign(record, watch)
    countersign(record, people["approver"])
    assert xdus.exchange.records.get(pk=record.pk).countersignature.signed_by == "approver-xdus"


@pytest.fixture
def scheduled(xdus, people):
    """A new issue of a secret bond, approved for an hour from now."""
    fields = {
        "isin": made_up_isin(7),
        "name": "Geheimanleihe",
        "venues": BOTH,
        "listed_on": day("2030-01-02"),
        "release_at": timezone.now() + timedelta(hours=1),
    }
    draft = save_draft(
        NewIssue(exchange=xdus.exchange, **fields), people["editor"], [TermsLine(coupon=Decimal(3))]
    )
    assert approve([draft], fingerprint([draft]), people["approver"]) == []
    return typed(draft)


def public_text(xdus, isin):
    routes = ("changes", "announcements", "instruments", "suspensions.csv", "venues/xontro/status")
    pages = ("", "search?q=Geheimanleihe", "feed.atom", "search.csv", f"instruments/{isin}")
    answers = [
        *map(xdus.api, routes),
        *(xdus.get(f"/xdus/{page}") for page in pages),
        xdus.get("/sitemap-xdus-instruments.xml"),
    ]
    return [content(answer).decode() for answer in answers if answer.status_code == 200]


def test_nothing_shows_before_its_set_time_and_then_it_is_released_once(xdus, scheduled):
    assert release_due(timezone.now()) == []
    assert not any(scheduled.isin in text for text in public_text(xdus, scheduled.isin))
    with time_machine.travel(scheduled.release_at + timedelta(seconds=1)):
        (released,) = release_due(timezone.now())
        assert release_due(timezone.now()) == []
    assert (released.record.notice_number[-3:], typed(scheduled).approver) == ("001", "approver-xdus")
    assert sum(scheduled.isin in text for text in public_text(xdus, scheduled.isin)) == 10


def test_an_edit_voids_the_approval_for_a_set_time(xdus, people, scheduled):
    save_draft(scheduled, people["editor"])
    assert (release_due(scheduled.release_at), stage(scheduled)) == ([], Stage.DRAFT)


def test_so_does_a_release_that_changes_what_it_would_print(xdus, scheduled):
    broker = Broker.objects.create(exchange=xdus.exchange, name="Makler AG")
    xdus.announce(
        BrokerAllocation, [AllocationLine(broker=broker)], venues=["xontro"], valid_from=day("2029-01-02")
    )
    assert (release_due(scheduled.release_at), stage(scheduled)) == ([], Stage.REJECTED)
    assert "changed since it was approved" in typed(scheduled).comment


def test_a_warning_must_be_confirmed_also_for_a_set_time(xdus, people):
    later = timezone.now() + timedelta(hours=1)
    unlisted = Suspension(
        exchange=xdus.exchange, isin=made_up_isin(8), name="Neu", venues=BOTH, release_at=later
    )
    draft = save_draft(unlisted, people["editor"])
    with pytest.raises(Unconfirmed):
        approve([draft], fingerprint([draft]), people["approver"], is_confirmed=False)
    assert stage(draft) == Stage.DRAFT
    approve([draft], fingerprint([draft]), people["approver"], is_confirmed=True)
    assert stage(draft) == Stage.SCHEDULED
