"""An exchange to test with, and short ways to announce things there."""

import io
import json
import re
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.utils import translation
from pypdf import PdfReader

from calendar_app.models import CalendarDay
from instruments.models import Delisting, Listing, Resumption, Suspension, TermsLine, TermsUpdate
from instruments.status import status_of
from journal.actions.correct import draft_correction, draft_withdrawal
from journal.actions.draft import save_draft
from journal.actions.release import release
from journal.actions.verify import verify_journal
from journal.actors import OPERATOR, Actor
from journal.models import Role
from kursblatt.editions.close_edition import close_edition
from kursblatt.editions.render_edition import render_edition
from kursblatt.engine import Gate
from kursblatt.imports.file_types import open_content
from kursblatt.imports.import_table import import_table
from kursblatt.imports.options import Options
from kursblatt.jobs import runner
from kursblatt.setup.add_exchange import add_exchange
from kursblatt.setup.definition import read_definition
from tests.settings import POSTGRESQL
from tests.support.isins import made_up_isin as made_up_isin

BERLIN = ZoneInfo("Europe/Berlin")
SAP = "DE0007164600"
BOTH = ["xontro", "quotrix"]
TABLES = Path(__file__).parent.parent / "tables"


def at(text):
    """A moment in Berlin time."""
    moment = datetime.fromisoformat(text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=BERLIN)).astimezone(UTC)


def day(text):
    return date.fromisoformat(text) if isinstance(text, str) else text


def content(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def database_url():
    """Of the test database, as another program would name it."""
    name = connection.settings_dict["NAME"]
    return f"{POSTGRESQL.rpartition('/')[0]}/{name}" if POSTGRESQL else f"sqlite:///{name}"


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return cursor.fetchall() if cursor.description else None


def decide(client, url, action, **fields):
    """Open a review page and press one of its buttons."""
    seen = re.search(r'name="seen" value="(\w+)"', client.get(url).text)[1]
    return client.post(url, {"action": action, "seen": seen, **fields})


def run_due_jobs():
    """Do all jobs that are due, as a worker would."""
    for lane in runner.due_lanes():
        runner.run_due_jobs(lane)


def pdf_pages(pdf):
    return [re.sub(r"\s+", " ", page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


def entries(edition, kind):
    return [
        entry
        for section in edition.data["sections"]
        if section["kind"] == kind
        for entry in section["entries"]
    ]


class World:
    """`now` is the release clock; None is the real one."""

    def __init__(self, preset, **changes):
        self.now = None
        self.exchange, _created = add_exchange(
            read_definition(preset) | changes, OPERATOR, at("2010-01-04 06:00")
        )
        self.cautions = []

    def draft(self, model, lines=(), **fields):
        return save_draft(model(exchange=self.exchange, **fields), OPERATOR, lines)

    def release(self, draft):
        (released,) = release([draft], OPERATOR, self.now)
        self.cautions = [caution.message for caution in released.cautions]
        return released.record

    def announce(self, model, lines=(), **fields):
        return self.release(self.draft(model, lines, **fields))

    def about(self, model, isin=SAP, lines=(), **fields):
        venues = list(self.exchange.venues_by_code)
        return self.announce(model, lines, **{"isin": isin, "name": "Muster AG", "venues": venues, **fields})

    def list(self, on="2018-01-02", isin=SAP, **fields):
        return self.about(Listing, isin, listed_on=day(on), **fields)

    def publish_terms(self, isin=SAP, **terms):
        return self.announce(TermsUpdate, [TermsLine(**terms)], isin=isin)

    def suspend(self, start=None, isin=SAP, **fields):
        return self.about(Suspension, isin, starts_at=start and at(start), **fields)

    def resume(self, suspension, moment=None, **fields):
        fields = {"venues": suspension.venues, **fields}
        return self.announce(Resumption, lifts=suspension, resumes_at=moment and at(moment), **fields)

    def delist(self, last_day, isin=SAP, **fields):
        return self.about(Delisting, isin, last_trading_on=day(last_day), **fields)

    def correct(self, record, **changes):
        return self.release(draft_correction(record, OPERATOR, "Versehen", **changes))

    def withdraw(self, record):
        return self.release(draft_withdrawal(record, OPERATOR, "Versehen"))

    def answer(self, moment, isin=SAP, venue="xontro", known_at=None):
        return status_of(self.exchange.venue(venue), isin, at(moment), known_at and at(known_at))

    def status(self, *args, **kwargs):
        return self.answer(*args, **kwargs).status

    def load(self, table, on="2018-05-11", **options):
        """Import a table, given as text, as bytes or as the path of a file, and release it."""
        if isinstance(table, Path):
            table = table.read_bytes()
        sheet = open_content(
            table.encode() if isinstance(table, str) else table, sheet=options.pop("sheet", "")
        )
        return import_table(
            self.exchange, sheet, Options(**{"day": day(on), "release": True, **options}), OPERATOR, self.now
        )

    def load_2018(self):
        for name in ("listings", "suspensions", "evening-suspensions"):
            assert not self.load(TABLES / f"{name}.txt").errors

    def close(self, on):
        return close_edition(self.exchange, day(on), OPERATOR, self.now)

    def publish(self, on):
        render_edition(edition := self.close(on))
        return edition

    def faults(self):
        return list(verify_journal(self.exchange))

    def get(self, path, headers=None, **query):
        # A request switches the thread's language, which the next assertion should not feel.
        with translation.override("en"):
            return Client().get(path, query, headers=headers)

    def api(self, route, headers=None, **query):
        return self.get(f"/api/v1/{self.exchange.code}/{route}", headers, **query)

    def login(self, *roles, name=None):
        """A client that is logged in with these roles here. Its `user` and `actor` say as whom."""
        user, _created = User.objects.get_or_create(
            username=name or f"{'-'.join(roles)}-{self.exchange.code}"
        )
        for role in roles:
            Role.objects.get_or_create(user=user, exchange=self.exchange, name=role)
        client = Client(headers={"Accept-Language": "en"})
        client.force_login(user)
        client.user, client.actor = user, Actor.of(user)
        return client

    def snapshot(self, venue, **query):
        return json.loads(content(self.api(f"venues/{venue}/status", **query)))

    def gate(self, venue="xontro", url=None, **options):
        return Gate.connect(url or database_url(), self.exchange.code, venue, **options)

    def open_all_day(self):
        """So that a test on the real clock finds the market open, whenever it runs."""
        today = datetime.now(BERLIN).date()
        for on in (today, today + timedelta(days=1)):
            hours = {"opens": time(), "closes": time(23, 59, 59, 999999)}
            self.announce(CalendarDay, day=on, name="Probe", trading=True, settlement=True, **hours)

    def page(self, path="", **query):
        response = self.get(f"/{self.exchange.code}/{path}", **query)
        assert response.status_code == 200
        return response.text


def notice_text(record):
    """A notice's blocks as lines of text, with " | " between table cells."""
    lines = []
    for block in record.data["notice"]["blocks"]:
        lines += (
            [" | ".join(row) for row in (block["head"], *block["rows"])]
            if block["type"] == "table"
            else [block.get("text", "")]
        )
    return "\n".join(lines)
