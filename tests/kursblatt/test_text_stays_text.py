"""Markup, quotes, line breaks and formula signs in what staff type, through every way out."""

import csv
import html
import io
from xml.etree import ElementTree

from icalendar import Calendar
from lxml import html as pages

from calendar_app.models import CalendarDay
from instruments.models import FreeNotice
from kursblatt.mail.models import Recipient
from tests.support.world import SAP, at, content, day, pdf_pages, run_due_jobs

NAME = "=1+1 <script>x()</script> \"A\" & 'B'; {{ 7 }},\r\nBcc: x@example.org"
FLAT = " ".join(NAME.split())


def test_it_comes_out_as_it_went_in(xdus, mailoutbox):
    xdus.now = at("2018-05-11 12:00")
    Recipient.objects.create(
        exchange=xdus.exchange, list="supervision", name="BaFin", address="bafin@example.org"
    )
    xdus.list(name=NAME)
    halt = xdus.suspend(name=NAME, reason=NAME + "\x0b")
    notice = xdus.announce(
        FreeNotice, title=NAME, body=f"<img src=x onerror=x()> [Link](javascript:x())\n\n{NAME}"
    )
    xdus.announce(CalendarDay, day=day("2018-12-27"), name=NAME, trading=False, settlement=True)
    edition, staff = xdus.publish("2018-05-11"), xdus.login("approver")

    site = (
        "",
        f"instruments/{SAP}",
        f"search?q={NAME}",
        "suspensions",
        "calendar/2018",
        "kursblatt/2018-05-11",
        "kursblatt/2018-05-11.html",
    )
    paths = [
        f"/xdus/{page}"
        for page in (*site, f"announcements/{halt.sequence}", f"announcements/{notice.sequence}")
    ]
    for path in (
        *paths,
        "/admin/",
        f"/admin/xdus/suspend/?q={SAP}",
        f"/admin/xdus/records/{halt.sequence}/resume/",
    ):
        page = pages.fromstring(staff.get(path).text)
        assert FLAT in " ".join(page.text_content().split()), path
        assert page.xpath("//script[not(@src)] | //*[@onerror] | //a[starts-with(@href, 'javascript')]") == []

    printed = "".join(pdf_pages(edition.file("pdf"))).replace(" ", "")
    assert printed.count(FLAT.replace(" ", "")) >= 5
    assert "<imgsrc=xonerror=x()>" in printed

    entry = ElementTree.fromstring(xdus.get("/xdus/feed.atom", kind="suspensions").content).find("{*}entry")
    assert " ".join(entry.findtext("{*}title").split()).startswith(FLAT)
    assert "<script>" not in entry.findtext("{*}summary")
    assert "<script>" in html.unescape(entry.findtext("{*}summary"))

    events = Calendar.from_ical(xdus.get("/xdus/calendar.ics").content).walk("VEVENT")
    (event,) = (each for each in events if each["dtstart"].dt == day("2018-12-27"))
    assert " ".join(event["summary"].split()).startswith(FLAT)
    assert "BCC" not in event

    for path, separator, column in (
        ("/xdus/search.csv?kind=suspensions", ";", "name"),
        ("/api/v1/xdus/suspensions.csv", ",", "instrument_name"),
    ):
        (row,) = csv.DictReader(
            io.StringIO(content(xdus.get(path)).decode("utf-8-sig"), newline=""), delimiter=separator
        )
        assert row[column] == f"'{NAME}"
        assert not any(cell.startswith("=") for cell in row.values())

    run_due_jobs()
    (mail,) = mailoutbox
    assert (mail.recipients(), mail.message()["Bcc"], mail.content_subtype) == (
        ["bafin@example.org"],
        None,
        "plain",
    )
    assert FLAT in mail.subject
    assert NAME in mail.body
