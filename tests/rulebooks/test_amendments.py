import pytest

from journal.actions.correct import draft_correction
from journal.actors import OPERATOR
from journal.errors import Refusal
from kursblatt.imports.import_rulebook import import_rulebook, read_rulebook
from kursblatt.imports.import_table import Options
from rulebooks.edit_amendment import bring_up_to_date
from rulebooks.models import Amendment
from tests.support.world import day, entries, pdf_pages

FIRST = "# Ordnung\n\n## § 1 Geltung\n\nSie gilt für alle.\n\n## § 2 Saal\n\nEr ist offen.\n\n## § 3 Frist\n\nSie beträgt zehn Tage.\n"


def load(world, text, effective, release=True, on="2018-05-11"):
    options = Options(day=day(on), release=release)
    report = import_rulebook(
        world.exchange, read_rulebook(text.encode()), "ordnung", day(effective), options, OPERATOR
    )
    return report, Amendment.objects.order_by("pk").last()


@pytest.fixture
def book(xdus):
    load(xdus, FIRST, "2018-01-01", on="2018-01-02")
    return xdus


def texts(world, on):
    return {p["number"]: p["text"] for p in world.api("rulebooks/ordnung", on=on).json()["provisions"]}


def test_a_future_amendment_is_printed_but_not_yet_in_force(book):
    load(book, FIRST.replace("zehn", "fünf"), "2018-05-14")
    assert [texts(book, f"2018-05-{n}")["3"] for n in (13, 14)] == [
        "Sie beträgt zehn Tage.",
        "Sie beträgt fünf Tage.",
    ]
    assert texts(book, "2017-12-31") == {}
    assert b"<del>zehn</del><ins>f\xc3\xbcnf</ins>" in book.publish("2018-05-11").file("html")
    assert [len(entries(book.close(f"2018-05-{n}"), "rulebook")) for n in (14, 15)] == [1, 0]
    assert book.faults() == []


def test_a_renumbered_provision_keeps_its_identity_and_history(book):
    load(
        book,
        FIRST.replace("## § 2 Saal\n\nEr ist offen.\n\n", "").replace("§ 3", "§ 2")
        + "\n## § 3 Neu\n\nDazu.\n",
        "2018-06-01",
    )
    changes = book.api("rulebooks/ordnung/changes", **{"from": "2018-05-31", "to": "2018-06-01"}).json()[
        "changes"
    ]
    assert [(c["id"], c["number"], c["change"]) for c in changes] == [
        ("p2", "2", "repealed"),
        ("p3", "2", "renumbered"),
        ("p3-2", "3", "inserted"),
    ]
    assert "<del>§ 2 Saal</del> <ins>aufgehoben</ins>" in changes[0]["html"]
    history = book.api("rulebooks/ordnung/provisions/p3").json()["history"]
    assert [(step["effective_on"], step["number"]) for step in history] == [
        ("2018-01-01", "3"),
        ("2018-06-01", "2"),
    ]
    assert "<del>§ 3</del><ins>§ 2</ins>" in book.page("rulebooks/ordnung/provisions/p3")


def test_amendments_compose_whatever_the_order_of_their_days(book):
    load(book, FIRST.replace("zehn", "fünf"), "2018-07-01")
    load(book, FIRST.replace("offen", "zu"), "2018-06-01")
    load(book, FIRST.replace("offen", "zu").replace("alle", "viele"), "2018-06-01")
    assert list(texts(book, "2018-07-01").values()) == [
        "Sie gilt für viele.",
        "Er ist zu.",
        "Sie beträgt fünf Tage.",
    ]


def test_nothing_may_pull_the_text_from_under_a_later_amendment(book):
    _, first = load(book, FIRST.replace("zehn", "fünf"), "2018-07-01")
    with pytest.raises(
        Refusal, match=r"builds on a text that this would change: .*\[gestrichen: zehn\]\[eingefügt: acht\]"
    ):
        load(book, FIRST.replace("zehn", "acht"), "2018-06-01")
    load(book, FIRST.replace("zehn", "drei"), "2018-08-01")
    with pytest.raises(Refusal, match="builds on a text"):
        book.withdraw(first.record)


def test_a_draft_against_a_changed_text_is_refused_until_it_is_brought_up_to_date(book):
    _, draft = load(book, FIRST.replace("zehn", "fünf").replace("offen", "zu"), "2018-06-01", release=False)
    load(book, FIRST.replace("zehn", "acht"), "2018-06-01")
    with pytest.raises(
        Refusal, match=r"has changed since .*§ 3 Frist.*\[gestrichen: zehn\]\[eingefügt: acht\]"
    ):
        book.release(draft)
    assert [change.provision.number for change in bring_up_to_date(draft, OPERATOR)] == ["3"]
    book.release(draft)
    assert list(texts(book, "2018-06-01").values())[1:] == ["Er ist zu.", "Sie beträgt acht Tage."]


def test_an_amendments_effective_day_can_be_corrected(book):
    _, amendment = load(book, FIRST.replace("zehn", "fünf"), "2018-06-01")
    book.correct(amendment.record, effective_on=day("2018-07-01"))
    assert ["fünf" in texts(book, on)["3"] for on in ("2018-06-30", "2018-07-01")] == [False, True]


def test_the_same_text_again_creates_nothing(book):
    assert load(book, FIRST, "2018-06-01")[0].unchanged == 1
    reports = [
        load(book, FIRST.replace("zehn", "fünf"), "2018-06-01", release)[0]
        for release in (False, False, True, True)
    ]
    assert [(report.created, report.released) for report in reports] == [(1, 0), (0, 0), (0, 1), (0, 0)]
    assert Amendment.objects.count() == 2


def test_the_site_gives_any_days_text_also_as_a_pdf(book):
    load(book, FIRST.replace("zehn", "fünf"), "2018-06-01")
    assert "zehn Tage" in book.page("rulebooks/ordnung", on="2018-05-31")
    assert "<ins>fünf</ins>" in book.page("rulebooks/ordnung/changes")
    assert "fünf Tage" in pdf_pages(book.get("/xdus/rulebooks/ordnung.pdf").content)[0]
    assert book.get("/xdus/rulebooks/ordnung", on="bald").status_code == 400
    assert book.get("/xdus/rulebooks/ordnung.pdf", on="2017-01-01").status_code == 404


def test_a_drafted_rulebook_is_not_public(xdus):
    load(xdus, FIRST, "2018-01-01", release=False)
    assert (xdus.api("rulebooks").json()["results"], xdus.api("rulebooks/ordnung").status_code) == ([], 404)
    assert "Ordnung" not in xdus.page("rulebooks/")


def test_staff_edit_a_provision_with_a_live_redline(book, admin_client):
    form = {
        "exchange": book.exchange.pk,
        "rulebook": Amendment.objects.get().rulebook_id,
        "effective_on": "01.06.2018",
        "series": "F",
    }
    editor = admin_client.post("/admin/rulebooks/amendment/add/", form)["Location"]
    edit = {"number": "3", "title": "Frist", "text": "Sie beträgt\r\nfünf Tage."}
    assert (
        "<del>zehn</del><ins>fünf</ins>"
        in admin_client.post(f"{editor}?provision=p3", edit, headers={"X-Redline": "1"}).text
    )
    assert (
        "gibt es schon" in admin_client.post(f"{editor}?after=p1", {**edit, "action": "save", "seen": 1}).text
    )
    admin_client.post(f"{editor}?provision=p3", {**edit, "action": "save", "seen": 1})
    assert (
        "Jemand anderes" in admin_client.post(f"{editor}?provision=p3", {"action": "remove", "seen": 1}).text
    )
    admin_client.post(f"{editor}?after=p1", {**edit, "number": "§ 1a", "action": "save", "seen": 2})
    admin_client.post(f"{editor}?provision=p2", {"action": "repeal", "seen": 3})
    book.release(Amendment.objects.get(record=None))
    assert texts(book, "2018-06-01") == {
        "1": "Sie gilt für alle.",
        "1a": "Sie beträgt fünf Tage.",
        "2": "",
        "3": "Sie beträgt fünf Tage.",
    }


def test_provisions_inserted_by_two_amendments_stand_in_the_order_of_their_numbers(book):
    load(book, f"{FIRST}\n## § 4 Ende\n\nSchluss ist hier.\n", "2018-07-01")
    load(book, f"{FIRST}\n## § 3a Mitte\n\nDazwischen steht dies.\n", "2018-06-01")
    assert list(texts(book, "2018-07-01")) == ["1", "2", "3", "3a", "4"]


def test_postponing_an_amendment_past_one_that_builds_on_it_is_refused(book):
    _report, first = load(book, FIRST.replace("zehn", "fünf"), "2018-06-01")
    load(book, FIRST.replace("zehn", "drei"), "2018-07-01")
    draft = draft_correction(first.record, OPERATOR, "Verschoben", effective_on=day("2018-08-01"))
    editor = book.login("editor")
    for page in (f"review/?drafts={draft.pk}", f"amendments/{draft.pk}/text/"):
        assert (
            "builds on a text that this would change" in editor.get(f"/admin/xdus/{page}", follow=True).text
        )
