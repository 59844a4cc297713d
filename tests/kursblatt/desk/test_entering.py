import pytest
from django.contrib import admin
from django.urls import reverse

from calendar_app.models import CalendarDay
from instruments.models import FreeNotice, Suspension
from journal.actions.correct import draft_correction
from journal.actions.draft import save_draft
from journal.actors import OPERATOR
from journal.errors import Outdated, Refusal
from rulebooks.models import MemberTerms
from tests.support.world import SAP, at, day, decide, made_up_isin

ADD = "/admin/instruments/suspension/add/"


def form(world, **fields):
    return {
        "exchange": world.exchange.pk,
        "isin": SAP,
        "name": "SAP SE",
        "venues": ["xontro"],
        "_review": "1",
        **fields,
    }


@pytest.mark.once
def test_every_admin_page_opens(xdus, admin_client):
    xdus.load_2018()
    xdus.close("2018-05-11")
    for model in admin.site._registry:
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert admin_client.get(reverse(f"{name}_changelist"), {"q": "a"}).status_code == 200
        assert admin_client.get(reverse(f"{name}_add")).status_code in (200, 403)
        if row := model.objects.last():
            assert admin_client.get(reverse(f"{name}_change", args=[row.pk]), follow=True).status_code == 200


def test_an_implied_listing_must_be_confirmed(xdus, admin_client):
    url, approver = (
        admin_client.post(ADD, form(xdus, starts_at="11.05.2018 09:00"))["Location"],
        xdus.login("approver"),
    )
    page = decide(approver, url, "approve").text
    assert f"{SAP} suspended on Xontro from 11.05.2018 09:00 until further notice" in page
    assert "It is taken as listed there before." in page
    assert xdus.status("2018-05-11 09:00") == "not_listed"
    decide(approver, url, "approve", confirmed="on")
    assert xdus.status("2018-05-11 09:00") == "suspended"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"starts_at": "25.03.2018 02:30"}, "Uhren vorgestellt"),
        ({"starts_at": "11.05.2018 09:00", "resumes_at": "11.05.2018 08:00"}, "nach der Aussetzung"),
        ({"isin": SAP + "0"}, "13 Zeichen"),
        ({"name": ""}, "noch nicht bekannt"),
    ],
)
def test_the_form_names_the_fault_in_german(xdus, admin_client, fields, cause):
    assert cause in admin_client.post(ADD, form(xdus, **fields)).text
    assert not Suspension.objects.exists()


def test_a_listing_needs_a_venue(xdus, admin_client):
    fields = form(xdus, venues=[], listed_on="14.05.2018")
    assert "mindestens ein Handelssystem" in admin_client.post("/admin/instruments/listing/add/", fields).text


def test_a_released_entry_cannot_be_edited_but_corrected(xdus, admin_client):
    xdus.list()
    record = xdus.suspend("2018-05-11 09:00")
    page = f"/admin/instruments/suspension/{record.announcement_id}"
    assert admin_client.post(f"{page}/change/", form(xdus)).status_code == 403
    assert admin_client.post(f"{page}/delete/", {"post": "yes"}).status_code == 403
    copy = admin_client.post(f"/admin/xdus/records/{record.sequence}/correct/", {"explanation": "Uhrzeit"})[
        "Location"
    ]
    saved = admin_client.post(
        copy, form(xdus, name="", starts_at="11.05.2018 10:00", explanation="Uhrzeit", seen=1)
    )
    decide(xdus.login("approver"), saved["Location"], "approve", confirmed="on")
    assert xdus.answer("2018-05-11 11:00").since == at("2018-05-11 10:00")


def test_two_people_editing_one_draft_do_not_overwrite_each_other(xdus):
    draft = xdus.draft(Suspension, isin=SAP, name="SAP SE", venues=["xontro"])
    page = f"/admin/instruments/suspension/{draft.pk}/change/"
    first, second = xdus.login("editor"), xdus.login("approver")
    assert 'name="seen" value="1"' in second.get(page).text
    assert first.post(page, form(xdus, reason="Erster", seen=1)).status_code == 302
    late = second.post(page, form(xdus, reason="Zweiter", seen=1))
    assert "Someone else has changed this draft" in late.text
    assert 'value="Zweiter"' in late.text
    assert Suspension.objects.get().reason == "Erster"
    with pytest.raises(Outdated):
        save_draft(draft, OPERATOR)


def test_a_released_entry_is_copied_as_a_new_draft(xdus):
    xdus.list()
    record = xdus.suspend("2018-05-11 09:00", reason="Ad hoc")
    assert (
        'value="Ad hoc"'
        in xdus.login("editor").post(f"/admin/xdus/entries/{record.announcement_id}/copy/", follow=True).text
    )
    assert Suspension.objects.unreleased().get().replaces is None


@pytest.mark.parametrize(
    ("typed", "stored"), [("10.000", 10_000), ("10000", 10_000), ("10,5", None), ("-1", None)]
)
def test_a_whole_number_is_read_as_a_german_writes_it(xdus, admin_client, typed, stored):
    fields = {
        "exchange": xdus.exchange.pk,
        "member": "Bank",
        "valid_from": "02.01.2030",
        "volume_limit": typed,
    }
    response = admin_client.post("/admin/rulebooks/memberterms/add/", fields)
    assert response.status_code == (302 if stored else 200)
    assert MemberTerms.objects.values_list("volume_limit", flat=True).first() == stored


def test_another_isin_takes_its_own_name_and_a_strange_name_is_warned_of(xdus):
    other = made_up_isin(1)
    xdus.list(name="Münchener Rück AG"), xdus.list(isin=other, name="Beispiel Chemie AG")
    halt = xdus.suspend("2018-05-07 09:00", name="MUENCH.RUECKVERS. O.N.")
    assert xdus.cautions == []
    draft = draft_correction(halt, OPERATOR, "Falsche ISIN")
    draft.isin = other
    assert "Beispiel Chemie AG" in xdus.release(save_draft(draft, OPERATOR)).summary
    xdus.suspend("2018-05-08 09:00", name="Beispiel Chemie AG")
    assert xdus.cautions == [
        f"{SAP} is known as “Münchener Rück AG”, not as “Beispiel Chemie AG”. Check the ISIN."
    ]


def test_an_announcement_day_before_go_live_is_warned_of(xdus):
    xdus.list()
    editor = xdus.login("editor")
    review = editor.post(ADD, form(xdus, name="", announced_on="18.12.2009"), follow=True)
    assert "18.12.2009 is before go-live" in review.text


def test_a_trading_day_without_settlement_is_warned_of(xdus):
    xdus.announce(CalendarDay, day=day("2018-12-21"), name="Kurzer Tag", trading=True)
    assert ["Nothing would settle on 21.12.2018" in text for text in xdus.cautions] == [True]


def test_a_markdown_table_loses_no_cell(xdus):
    table = "| a | b |\n|---|---|\n| 1 \\| eins | 2 |\n"
    xdus.draft(FreeNotice, title="Tabelle", body=table)
    with pytest.raises(Refusal, match="more cells than its header"):
        xdus.draft(FreeNotice, title="Tabelle", body=f"{table}| 1 | 2 | 3 |")
