"""Nobody changes alone what the public sees of an instrument."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from instruments.models import (
    AllocationLine,
    BondTerms,
    Broker,
    BrokerAllocation,
    Instrument,
    Issuer,
    Listing,
    NewIssue,
    TermsUpdate,
)
from journal.actions.draft import save_draft
from journal.errors import Refusal
from journal.models import Stage
from kursblatt.desk.views.page import review_url
from rulebooks.models import Amendment, Rulebook
from tests.support.world import BOTH, SAP, day, decide


def save(client, coupon=None, **fields):
    instrument, terms = Instrument.objects.get(), BondTerms.objects.first()
    form = {"name": instrument.name, "terms-TOTAL_FORMS": 0, "terms-INITIAL_FORMS": 0, **fields}
    if coupon:
        form |= {"terms-TOTAL_FORMS": 1, "terms-0-currency": "EUR", "terms-0-coupon": coupon}
    if terms:
        form |= {"terms-INITIAL_FORMS": 1, "terms-0-id": terms.pk}
    assert client.post(f"/admin/instruments/instrument/{instrument.pk}/change/", form).status_code == 302


def public_coupon(xdus):
    terms = xdus.api(f"instruments/{SAP}").json()["terms"]
    assert ("Zinsfuß</dt>" in xdus.page(f"instruments/{SAP}")) == bool(terms)
    return terms and Decimal(terms["coupon"])


def waiting():
    return TermsUpdate.objects.get(stage=Stage.SUBMITTED)


def test_terms_are_public_as_a_second_person_approved_them(xdus):
    xdus.list()
    editor, approver = xdus.login("editor"), xdus.login("approver")
    save(editor, "30"), save(editor, "3,25")
    assert public_coupon(xdus) is None
    assert "Zinsfuß: 3,25000 %" in approver.get(review_url(waiting())).text
    decide(approver, review_url(waiting()), "approve")
    assert public_coupon(xdus) == Decimal("3.25")
    save(editor, "3,25")
    assert TermsUpdate.objects.count() == 1

    save(editor, "4")
    assert public_coupon(xdus) == Decimal("3.25")
    decide(approver, review_url(waiting()), "approve")
    assert public_coupon(xdus) == 4
    xdus.withdraw(xdus.exchange.records.head())
    assert public_coupon(xdus) == Decimal("3.25")

    save(editor, "4", **{"terms-0-DELETE": "on"})
    decide(approver, review_url(waiting()), "approve")
    assert public_coupon(xdus) is None
    assert xdus.faults() == []
    assert not xdus.exchange.records.filter(kind="bond-terms", is_printed=True)


def test_whoever_edits_the_terms_cannot_approve_a_draft_that_publishes_them(xdus):
    Instrument.objects.create(exchange=xdus.exchange, isin=SAP, name="Anleihe")
    issue = NewIssue(exchange=xdus.exchange, isin=SAP, venues=BOTH, listed_on=day("2030-01-02"))
    url, approver = review_url(save_draft(issue, xdus.login("editor").actor)), xdus.login("approver")
    save(approver, "3")
    assert not TermsUpdate.objects.exists()
    assert decide(approver, url, "approve").status_code == 403
    decide(xdus.login("approver", name="third"), url, "approve", confirmed="on")
    assert public_coupon(xdus) == 3


def test_terms_prepared_in_secret_are_not_published_by_a_plain_listing(xdus):
    instrument = Instrument.objects.create(exchange=xdus.exchange, isin=SAP, name="Anleihe")
    save(editor := xdus.login("editor"), "3")
    with pytest.raises(Refusal, match="List it first"):
        xdus.announce(TermsUpdate, isin=SAP)
    xdus.list()
    assert public_coupon(xdus) is None
    assert (
        "does not see these terms"
        in editor.get(f"/admin/instruments/instrument/{instrument.pk}/change/").text
    )


def test_the_facts_of_a_public_instrument_and_its_issuer_cannot_be_edited(xdus):
    issuer = Issuer.objects.create(exchange=xdus.exchange, name="Muster AG")
    Instrument.objects.create(exchange=xdus.exchange, isin=SAP, name="Vorher")
    save(editor := xdus.login("editor"), name="Muster AG", issuer=issuer.pk, symbol="MUS")
    xdus.list()
    before, lei = xdus.api(f"instruments/{SAP}").json(), "529900D6BF99LW9R2E68"
    assert (before["issuer"], before["symbol"]) == ("Muster AG", "MUS")
    save(editor, name="Anders", symbol="X", asset_class="bond", home_market="US", lei=lei)
    changed = editor.post(f"/admin/instruments/issuer/{issuer.pk}/change/", {"name": "Anders", "lei": lei})
    assert changed.status_code == 302
    after = xdus.api(f"instruments/{SAP}").json()
    assert after | {"status": None} == before | {"status": None}


def test_an_edit_of_a_secret_instrument_voids_the_approval_of_its_listing(xdus):
    Instrument.objects.create(exchange=xdus.exchange, isin=SAP, name="Geheim")
    editor, approver = xdus.login("editor"), xdus.login("approver")
    fields = {
        "venues": BOTH,
        "listed_on": day("2199-01-02"),
        "release_at": timezone.now() + timedelta(hours=1),
    }
    url = review_url(save_draft(Listing(exchange=xdus.exchange, isin=SAP, **fields), editor.actor))
    decide(approver, url, "approve")
    assert Listing.objects.get().stage == Stage.SCHEDULED
    save(editor, home_market="US")
    assert Listing.objects.get().stage == Stage.SUBMITTED
    assert "Home market: US" in approver.get(url).text


def test_whoever_renames_a_broker_or_a_rulebook_cannot_approve_what_names_it(xdus):
    shared, approver = {"exchange": xdus.exchange}, xdus.login("approver")
    broker = Broker.objects.create(**shared, name="Makler")
    book = Rulebook.objects.create(**shared, slug="ordnung", title="Ordnung")
    drafts = [
        xdus.draft(
            BrokerAllocation, [AllocationLine(broker=broker)], venues=["xontro"], valid_from=day("2030-01-02")
        ),
        xdus.draft(Amendment, rulebook=book, effective_on=day("2030-01-02")),
    ]
    numbers = {"numbers-TOTAL_FORMS": 0, "numbers-INITIAL_FORMS": 0}
    approver.post(f"/admin/instruments/broker/{broker.pk}/change/", {"name": "Anders", **numbers})
    approver.post(f"/admin/rulebooks/rulebook/{book.pk}/change/", {"title": "Anders"})
    assert [decide(approver, review_url(draft), "approve").status_code for draft in drafts] == [403, 403]
