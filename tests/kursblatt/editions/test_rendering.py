import io
import re
import sys

import pytest
import time_machine
from django.utils import timezone
from pypdf import PdfReader

from kursblatt.editions import render_edition as rendering
from kursblatt.editions.pango import require_pango
from kursblatt.editions.pdf import BASE_URL, static_file
from kursblatt.jobs.models import Job
from kursblatt.jobs.runner import run_job
from tests.support.world import World, day, made_up_isin, pdf_pages


@pytest.mark.once
def test_every_page_has_header_imprint_and_page_number_and_every_isin_is_there(db):
    world = World("xdus", is_sample=True)
    isins = [made_up_isin(number) for number in range(110)]
    world.load("Datum;ISIN;Name\n" + "".join(f"11.05.2018;{isin};Muster\n" for isin in isins))
    content = world.publish("2018-05-11").file("pdf")
    pages = pdf_pages(content)
    assert len(pages) >= 3
    for number, page in enumerate(pages, 1):
        for text in (
            f"Seite {number} von {len(pages)}",
            "Ernst-Schneider-Platz",
            "Berichtigungen bleiben",
            "Muster – keine",
            "Datum ISIN Name",
        ):
            assert text in page
    assert re.findall(r"DE000T\d{6}", " ".join(pages)) == isins
    fonts = {
        font.get_object()["/BaseFont"]
        for page in PdfReader(io.BytesIO(content)).pages
        for font in page["/Resources"]["/Font"].values()
    }
    assert all("Kursblatt" in name for name in fonts)


@pytest.mark.once
def test_a_name_is_text_and_is_never_cut_off(xdus):
    name = "<b>Fett</b> & " + "Donaudampfschifffahrtsgesellschaft" * 9
    xdus.suspend("2018-05-11 09:00", name=name, announced_on=day("2018-05-11"))
    edition = xdus.publish("2018-05-11")
    assert name.replace(" ", "") in pdf_pages(edition.file("pdf"))[0].replace(" ", "")
    assert b"&lt;b&gt;Fett" in edition.file("html")


def test_a_day_without_entries_says_so(xdus):
    assert "liegen keine Bekanntmachungen vor" in pdf_pages(xdus.publish("2018-05-11").file("pdf"))[0]


def test_later_changes_of_master_data_do_not_reach_a_closed_edition(xdus):
    edition = xdus.close("2018-05-11")
    xdus.exchange.address = "Anderswo"
    xdus.exchange.save()
    assert "Anderswo" not in rendering.edition_html(xdus.close("2018-05-11").data)
    assert edition.document == xdus.close("2018-05-11").document


def test_a_failed_render_stays_owed_and_is_tried_again(xdus, monkeypatch):
    edition = xdus.close("2018-05-11")
    job = Job.objects.get()
    with monkeypatch.context() as patch:
        patch.setattr(rendering, "edition_html", lambda document: 1 / 0)
        run_job(job.pk)
    run_job(job.pk)
    job.refresh_from_db()
    assert (job.attempts, job.done_at, job.error) == (1, None, "ZeroDivisionError: division by zero")
    with time_machine.travel(timezone.now() + timezone.timedelta(seconds=6)):
        run_job(job.pk)
    assert Job.objects.get().done_at
    assert edition.file("pdf").startswith(b"%PDF")


@pytest.mark.once
@pytest.mark.parametrize(
    "url",
    [
        "file:///srv/letter.txt",
        "https://example.org/static/kursblatt/base.css",
        BASE_URL + "static/../settings.py",
        BASE_URL + "static/%2e%2e/settings.py",
    ],
)
def test_the_renderer_maps_no_address_but_those_of_our_static_files(url):
    assert static_file(BASE_URL + "static/kursblatt/base.css").name == "base.css"
    with pytest.raises(ValueError, match="does not fetch"):
        static_file(url)


@pytest.mark.once
def test_a_missing_pango_gets_the_command_that_installs_it(monkeypatch, tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    with pytest.raises(OSError, match=r"apt-get install libpango-1\.0-0"):
        require_pango()


def test_a_long_section_names_the_venues_in_one_column(xdus, monkeypatch):
    monkeypatch.setattr("kursblatt.editions.templatetags.bulletin.MARKED_UP_TO", 3)
    xdus.load_2018()
    page = pdf_pages(xdus.publish("2018-05-11").file("pdf"))[0]
    assert all(
        text in page
        for text in ("DE000A0N4N52 Xontro, Quotrix", "IT0000072626 Xontro", "XS1819574929 Quotrix")
    )
