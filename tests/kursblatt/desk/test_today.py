import time_machine
from django.utils import timezone

from instruments.models import AllocationLine, Broker, BrokerAllocation, Suspension
from kursblatt.jobs.models import Job
from tests.support.world import BOTH, SAP, at, day, made_up_isin, pdf_pages


@time_machine.travel(at("2018-11-14 19:00"), tick=False)
def test_the_start_page_shows_what_needs_a_person(xdus):
    xdus.list()
    xdus.publish_terms(matures_on=day("2018-11-30"))
    line = AllocationLine(broker=Broker.objects.create(exchange=xdus.exchange, name="Makler AG"))
    xdus.announce(
        BrokerAllocation,
        [line],
        venues=["xontro"],
        valid_from=day("2018-01-01"),
        valid_until=day("2018-12-31"),
    )
    xdus.suspend(name="Ruht AG")
    xdus.draft(Suspension, isin=made_up_isin(1), name="Entwurf AG", venues=BOTH)
    Job.objects.update(error="OSError: Platte voll")
    client = xdus.login("approver")
    page = client.get("/admin/").text
    for text in (
        *(
            "3\xa0hours, 15\xa0minutes",
            "Drafts (1)",
            "Entwurf AG",
            "Running suspensions (1)",
            "Platte voll",
            "1 bond(s) will mature",
        ),
        *(
            "1 coupon reset(s)",
            "calendar for 2019 is not announced",
            "on Xontro ends on 31.12.2018",
            "nobody is told",
        ),
    ):
        assert text in page
    pages = pdf_pages(client.get("/admin/xdus/next-edition.pdf").content)
    assert all("Entwurf – nicht amtlich" in each for each in pages)
    assert "Ruht AG" in pages[0]
    assert "Entwurf AG" not in "".join(pages)
    assert not xdus.exchange.editions.exists()


def test_a_halt_skips_venues_that_do_not_list_it_and_a_double_click_makes_one(xdus):
    xdus.list(venues=["quotrix"], name="Münchener Rück")
    client, form = xdus.login("surveillance"), {"isin": SAP, "venues": BOTH, "reason": "Ad hoc"}
    for query in ("muench", "716460", SAP.lower()):
        assert f'value="{SAP}" required checked' in client.get("/admin/xdus/suspend/", {"q": query}).text
    assert client.post(f"/admin/xdus/suspend/?q={SAP}", form).status_code == 302
    assert "already suspended on Quotrix" in client.post(f"/admin/xdus/suspend/?q={SAP}", form).text
    assert [entry.venues for entry in Suspension.objects.all()] == [["quotrix"]]


def test_an_editor_s_halt_waits_for_approval_and_says_so(xdus):
    xdus.list()
    page = xdus.login("editor").post(
        f"/admin/xdus/suspend/?q={SAP}", {"isin": SAP, "venues": BOTH, "reason": "Ad hoc"}, follow=True
    )
    assert "Not in force yet" in page.text
    assert "Awaiting approval (1)" in page.text
    assert xdus.status(timezone.now().isoformat()) == "active"


def test_resuming_from_a_venue_s_row_ticks_that_venue_alone(xdus):
    xdus.list()
    halt, client = xdus.suspend("2018-05-07 09:00"), xdus.login("surveillance")
    xdus.suspend("2018-05-04 09:00", venues=["xontro"])
    link = f"/admin/xdus/records/{halt.sequence}/resume/?venues=quotrix"
    assert f'href="{link}"' in client.get("/admin/").text
    assert client.get(link).context["form"]["venues"].value() == ["quotrix"]
