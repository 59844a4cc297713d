import pytest

from tests.support.world import SAP, World, day


def test_today_shows_what_is_suspended_now(xdus):
    halt = xdus.suspend(name="<i>Muster</i> AG")
    assert "Laufende Aussetzungen (1)" in xdus.page()
    assert "&lt;i&gt;Muster" in xdus.page()
    xdus.resume(halt)
    assert "Laufende Aussetzungen (0)" in xdus.page()


def test_the_navigation_follows_the_readers_language_and_the_bulletin_does_not(xdus):
    xdus.close("2018-05-11")
    text = xdus.get("/xdus/kursblatt/2018-05-11", {"Accept-Language": "en"}).text
    assert ">Archive<" in text
    assert "Freitag, 11. Mai 2018" in text


def test_an_edition_has_its_page_and_files(xdus, monkeypatch):
    monkeypatch.setattr("kursblatt.site.editions.RENDERED_ON_REQUEST", 5)
    xdus.load_2018()
    xdus.close("2018-05-11")
    assert "SE0000722365" in xdus.page("kursblatt/2018-05-11")
    assert xdus.get("/xdus/kursblatt/2018-05-11.pdf").status_code == 503
    edition = xdus.publish("2018-05-11")
    for suffix in ("pdf", "json", "html"):
        assert xdus.get(f"/xdus/kursblatt/2018-05-11.{suffix}").content == edition.file(suffix)


def test_the_archive_goes_by_month(xdus):
    xdus.close("2018-04-30")
    xdus.close("2018-05-11")
    assert "kursblatt/2018-05-11" in xdus.page("kursblatt/")
    assert "kursblatt/2018-04-30" in xdus.page("kursblatt/2018/4")


def test_an_edition_and_an_announcement_say_that_they_were_corrected(xdus):
    listing = xdus.list("2018-05-11", announced_on=day("2018-05-11"))
    xdus.close("2018-05-11")
    xdus.withdraw(listing)
    assert f"Zurückgenommen: Muster AG ({SAP})" in xdus.page("kursblatt/2018-05-11")
    assert "wurde zurückgenommen" in xdus.page(f"announcements/{listing.sequence}")


@pytest.mark.parametrize(
    "path",
    [
        "/xnys/",
        "/xdus/kursblatt/2018-05-11",
        "/xdus/kursblatt/2018-02-30.pdf",
        "/xdus/kursblatt/2018/13",
        "/xdus/announcements/999",
    ],
)
def test_what_does_not_exist_is_not_found(xdus, path):
    assert xdus.get(path).status_code == 404


def test_the_root_leads_to_the_only_exchange_or_lists_several(xdus):
    assert xdus.get("/")["Location"] == "/xdus/"
    World("tgat")
    assert "Tradegate" in xdus.get("/").text
