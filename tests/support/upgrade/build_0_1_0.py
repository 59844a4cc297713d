"""Run with release 0.1.0: store every case that the upgrade treats specially, note the answers, and back up.

The imports name that release's modules. They must not follow a renaming.
"""

# ruff: noqa: I001

import json
import sys
from datetime import time, timedelta
from decimal import Decimal
from pathlib import Path

from common import answers, at, day, person, send
from django.contrib.auth.models import User
from django.core.management import call_command
from django.utils import timezone
from stdnum import isin as isins
from stdnum.iso7064 import mod_97_10

from calendar_app.models import Closure, EveningRule, TradingHours
from instruments import editing, models
from journal.actions.approve import approve, fingerprint, reject, submit
from journal.actions.correct import draft_correction, draft_withdrawal
from journal.actions.draft import save_draft
from journal.actions.release import release
from journal.actors import OPERATOR
from journal.models import Role
from kursblatt.api.keys import issue_key
from kursblatt.api.models import ApiKey
from kursblatt.editions.close_edition import close_edition
from kursblatt.editions.render_edition import render_edition
from kursblatt.imports.import_table import Options, import_table
from kursblatt.imports.opening import open_content
from kursblatt.imports.uploads import add_upload
from kursblatt.setup.add_exchange import add_exchange
from kursblatt.setup.definition import read_definition
from rulebooks.editing import read_text, take_whole_text
from rulebooks.models import Amendment, Rulebook

BOTH = ["xontro", "quotrix"]
#: A year that stays ahead.
LATER = timezone.now().year + 2
#: Approved for this time while the scheduler was down, so it is due after the upgrade.
DUE = at("2018-06-01 08:00")


def lei(number):
    stem = f"529900MUSTER{number:06}"
    return stem + mod_97_10.calc_check_digits(stem)


class Office:
    """Its clock goes on by a minute with each release."""

    def __init__(self):
        self.exchange, _created = add_exchange(read_definition("xdus"), OPERATOR, at("2018-05-07 06:00"))
        self.now = at("2018-05-07 09:00")
        self.isins, self.drafts, self.records, self.questions = {}, {}, {}, []
        for role in ("editor", "approver", "surveillance"):
            Role.objects.create(user=User.objects.create(username=role), exchange=self.exchange, name=role)
        self.editor, self.approver = person("editor"), person("approver")

    def isin(self, case):
        stem = f"DE000T{len(self.isins):05}"
        return self.isins.setdefault(case, stem + isins.calc_check_digit(stem))

    def tick(self):
        self.now += timedelta(minutes=1)
        return self.now

    def draft(self, model, case=None, lines=(), **fields):
        if case:
            is_known = self.exchange.instruments.filter(isin=self.isin(case)).exists()
            fields = {
                "isin": self.isin(case),
                "venues": BOTH,
                "name": "" if is_known else "Muster AG",
            } | fields
        return save_draft(model(exchange=self.exchange, **fields), self.editor, lines)

    def release(self, draft, actor=OPERATOR, **options):
        return release([draft], actor, self.tick(), **options)[0].record

    def announce(self, *arguments, **fields):
        return self.release(self.draft(*arguments, **fields))

    def list(self, case, on="2018-01-02", **fields):
        return self.announce(models.Listing, case, listed_on=day(on), **fields)

    def suspend(self, case, start, end=None, **fields):
        return self.announce(
            models.Suspension, case, starts_at=at(start), resumes_at=end and at(end), **fields
        )

    def stock(self, case):
        table = open_content(f"ISIN;Name\n{self.isin(case)};Muster AG\n".encode())
        options = Options(venue="xontro", day=day("2018-05-07"), release=True)
        assert not import_table(self.exchange, table, options, OPERATOR, self.tick()).errors

    def enter(self, case, name, issuer=None, seat="", lei="", terms=None, **facts):
        """As staff did in the desk's form for instruments."""
        if issuer:
            issuer, _created = models.Issuer.objects.get_or_create(
                exchange=self.exchange, name=issuer, defaults={"seat": seat, "lei": lei}
            )
        isin = self.isin(case)
        row = self.exchange.instruments.create(isin=isin, wkn=isin[5:11], name=name, issuer=issuer, **facts)
        self.editor.log("add", self.exchange, f"instrument {row}")
        if terms:
            usual = {"issue_amount": Decimal(5_000_000), "matures_on": day(f"{LATER}-09-15")}
            models.BondTerms.objects.create(instrument=row, coupon=Decimal(terms), **usual)

    def bond(self, case, coupon="1.5"):
        facts = {"asset_class": "bond", "quotation": "percent", "home_market": "DE"}
        self.enter(case, "Inh.-Schuldv. Serie 1", "Musterbank AG", "Geheimstadt", lei(1), coupon, **facts)
        return self.announce(models.NewIssue, case, listed_on=day("2018-05-08"))

    def edit_terms(self, case, coupon):
        """Returns the update that then waits."""
        models.BondTerms.objects.filter(instrument__isin=self.isin(case)).update(coupon=Decimal(coupon))
        return editing.submit_terms(self.exchange.instruments.get(isin=self.isin(case)), self.editor)

    def wait(self, name, draft, stage="draft", release_at=None):
        if release_at:
            draft.refresh_from_db()
            draft.release_at = release_at
            save_draft(draft, self.editor)
        if stage != "draft":
            submit([draft], self.editor)
        if stage == "rejected":
            reject([draft], "So nicht", self.approver)
        if stage == "scheduled":
            approve([draft], fingerprint([draft]), self.approver, self.now)
        self.drafts[name] = draft.pk

    def ask(self, case, venue, *moments):
        """Later each is asked as known after each record of its instrument, and as known at the end."""
        self.questions.append((case, venue, moments))


def statuses(office):
    office.list("plain")
    office.list("gate")
    office.ask("plain", "xontro", "2018-05-08 10:00", "2018-05-08 21:00")

    office.list("suspended before its listing", f"{LATER}-02-01")
    office.suspend("suspended before its listing", "2018-05-07 10:00", "2018-05-07 11:00")
    office.ask(
        "suspended before its listing",
        "xontro",
        "2018-05-07 10:30",
        "2018-06-01 10:00",
        f"{LATER}-02-02 10:00",
    )

    office.stock("postponed")
    listing = office.list("postponed", "2018-05-14")
    office.release(draft_correction(listing, OPERATOR, "Verschoben", listed_on=day(f"{LATER}-02-01")))
    office.ask("postponed", "xontro", "2018-05-08 10:00", "2018-06-01 10:00", f"{LATER}-02-02 10:00")

    office.stock("withdrawn")
    office.release(draft_withdrawal(office.list("withdrawn", "2018-05-14"), OPERATOR, "Abgesagt"))
    office.ask("withdrawn", "xontro", "2018-05-08 10:00", "2018-06-01 10:00")

    times = {"starts_at": at("2018-05-07 10:00"), "resumes_at": at("2018-05-07 10:01")}
    halt = office.draft(models.Suspension, "implied by surveillance", venues=["xontro"], **times)
    office.release(halt, person("surveillance"), alone=True)
    office.ask("implied by surveillance", "xontro", "2018-05-07 09:00", "2018-06-01 10:00")

    office.records["suspension"] = office.suspend(
        "implied by the operator", "2018-05-07 10:00", "2018-05-07 11:00"
    ).sequence
    office.ask("implied by the operator", "xontro", "2018-05-07 10:30", "2018-06-01 10:00")

    office.list("shortened")
    office.suspend("shortened", "2018-05-09 10:00", until_close_on=day("2018-05-09"))
    office.announce(Closure, venues=["quotrix"], reason="Störung", starts_at=at("2018-05-09 15:00"))
    office.ask("shortened", "quotrix", "2018-05-09 14:00", "2018-05-09 16:00", "2018-05-10 10:00")

    office.list("evening")
    office.announce(models.EveningSuspension, "evening", venues=["quotrix"], suspended_on=day("2018-05-08"))
    office.announce(EveningRule, venues=["quotrix"], valid_from=day("2018-05-08"), suspensions_from=time(18))
    office.ask("evening", "quotrix", "2018-05-08 19:00", "2018-05-08 21:00")

    hours = {"venues": ["xontro"], "valid_from": day("2018-05-08"), "opens": time(9)}
    office.list("own hours")
    office.announce(TradingHours, isin=office.isin("own hours"), closes=time(12), **hours)
    office.ask("own hours", "xontro", "2018-05-08 11:00", "2018-05-08 13:00")

    # Only the editable row says that it is a share, and only that keeps it open after the bonds close.
    office.enter("class hours", "Klasse AG", asset_class="share", symbol="KLS")
    office.records["listing"] = office.list("class hours").sequence
    office.announce(TradingHours, asset_class="bond", closes=time(17, 30), **hours)
    office.ask("class hours", "xontro", "2018-05-08 17:00", "2018-05-08 19:00")

    office.enter("leaked", "Geheim Leck AG", "Geheim Leck Holding", "Geheimstadt", lei(2))
    office.announce(TradingHours, isin=office.isin("leaked"), closes=time(13), **hours)
    office.enter("leaked bond", "Anleihe Leck", terms="4.5", asset_class="bond")
    office.announce(TradingHours, isin=office.isin("leaked bond"), closes=time(13), **hours)
    office.announce(models.TermsUpdate, "leaked bond")


def terms(office):
    office.records["new issue"] = office.bond("bond").sequence
    office.ask("bond", "xontro", "2018-05-08 17:00", "2018-05-08 19:00")
    for case in ("edited", "rejected", "embargoed", "due terms", "discarded"):
        office.bond(case)
    office.wait("edited terms", office.edit_terms("edited", "7.771"), "submitted")
    office.wait("rejected terms", office.edit_terms("rejected", "7.772"), "rejected")
    office.wait(
        "embargoed terms", office.edit_terms("embargoed", "7.773"), "scheduled", at(f"{LATER}-01-05 08:00")
    )
    office.wait("due terms", office.edit_terms("due terms", "7.774"), "scheduled", DUE)
    office.edit_terms("discarded", "7.775").delete()
    increase = office.draft(models.NewIssue, "rejected", listed_on=day("2018-06-04"), increase=Decimal(1000))
    office.wait("increase", increase)
    # The approver read the embargoed coupon in it, which it no longer prints.
    buy_back = office.draft(models.BuyBack, "embargoed", last_trading_on=day(f"{LATER}-03-01"))
    office.wait("buy-back", buy_back, "scheduled", DUE)

    issue = office.bond("corrected issue")
    office.wait(
        "correction of an issue", draft_correction(issue, office.editor, "Tag", listed_on=day("2018-05-09"))
    )
    # The terms of a correction counted, even where an update had come in between.
    issue = office.bond("corrected twice")
    office.release(office.edit_terms("corrected twice", "2.5"))
    models.BondTerms.objects.filter(instrument__isin=office.isin("corrected twice")).update(
        coupon=Decimal("3.5")
    )
    office.release(draft_correction(issue, OPERATOR, "Zins"))


def waiting(office):
    for number, stage in enumerate(("draft", "submitted", "rejected", "scheduled"), 10):
        case, release_at = f"{stage} listing", DUE if stage == "scheduled" else None
        facts = {"asset_class": "share", "symbol": f"GH{number}", "home_market": "DE"}
        office.enter(
            case, f"Geheim {number} Aktien", f"Geheim {number} AG", "Geheimstadt", lei(number), **facts
        )
        office.wait(case, office.draft(models.Listing, case, listed_on=day("2018-06-04")), stage, release_at)
        case = f"{stage} issue"
        office.enter(
            case, "Anleihe Geheim", f"Bank {number}", "", lei(number + 10), "7.776", asset_class="bond"
        )
        office.wait(case, office.draft(models.NewIssue, case, listed_on=day("2018-06-04")), stage, release_at)

    office.enter("attached", "Geheim Anlage AG", symbol="GHA")
    text = {"title": "Geheimer Hinweis", "body": "Siehe Anlage."}
    notice = office.draft(models.FreeNotice, instruments=office.isin("attached"), **text)
    office.wait("free notice", notice, "scheduled", DUE)
    office.enter(
        "unused", "Geheim Vorrat", "Geheim Vorrat AG", "Geheimstadt", lei(3), "7.777", asset_class="bond"
    )

    models.Issuer.objects.create(exchange=office.exchange, name="Geheim Mantel AG")
    office.enter("two drafts", "Anleihe Geheim", "Geheim Zwei AG", terms="7.778", asset_class="bond")
    issue = office.draft(models.NewIssue, "two drafts", listed_on=day("2018-06-04"))
    office.wait("issue beside an update", issue, "scheduled", DUE)
    office.wait("update beside an issue", office.draft(models.TermsUpdate, "two drafts"))

    broker = models.Broker.objects.create(exchange=office.exchange, name="Geheim Makler GmbH")
    broker.numbers.create(number="4711")
    share = [models.AllocationLine(broker=broker, asset_classes=["share"])]
    allocation = office.draft(
        models.BrokerAllocation, lines=share, venues=["xontro"], valid_from=day("2018-06-04")
    )
    office.wait("allocation", allocation, "scheduled", DUE)

    book = Rulebook.objects.create(exchange=office.exchange, slug="ordnung", title="Geheime Ordnung")
    amendment = Amendment(exchange=office.exchange, rulebook=book, effective_on=day(f"{LATER}-01-01"))
    take_whole_text(
        amendment, read_text("# Ordnung\n\n## § 1 Zweck\n\n(1) Sie ordnet den Handel.\n").provisions
    )
    office.wait("amendment", save_draft(amendment, office.editor), "scheduled", DUE)

    line = models.InstrumentLine(isin=office.isin("in a list"), name="Geheim Liste AG", asset_class="share")
    office.wait("list", office.draft(models.InstrumentList, lines=[line]), "submitted")
    listing = office.list("corrected listing")
    office.wait(
        "correction",
        draft_correction(listing, office.editor, "Tag", listed_on=day("2018-01-03")),
        "submitted",
    )
    times = {"starts_at": at("2018-06-01 10:00"), "resumes_at": at("2018-06-01 11:00")}
    office.wait("implying halt", office.draft(models.Suspension, "due halt", **times), "scheduled", DUE)

    table = f"Notierungsaufnahme;Name;ISIN\n04.06.2018;Geheim Tabelle AG;{office.isin('uploaded')}\n"
    add_upload(office.exchange, User.objects.get(username="editor"), "neu.csv", table.encode())


def main(folder):
    call_command("migrate", verbosity=0)
    office = Office()
    statuses(office)
    terms(office)
    waiting(office)
    render_edition(close_edition(office.exchange, day("2018-05-07"), OPERATOR, at("2018-05-07 23:00")))

    key = issue_key(ApiKey(exchange=office.exchange, name="Handel", kinds=["suspensions"]), OPERATOR)
    office.now = at("2018-05-08 09:00")
    office.list("sent")
    entry = {"kind": "suspensions", "isin": office.isin("sent"), "venues": ["xontro"]}
    receipt = send(key, "first", **entry)
    assert receipt["code"] == 201, receipt

    ended_at = timezone.now().isoformat()
    notes = {
        "key": key,
        "entry": entry,
        "receipt": receipt,
        "ended_at": ended_at,
        "later": LATER,
        "questions": [],
    }
    notes |= {"isins": office.isins, "drafts": office.drafts, "records": office.records}
    for case, venue, moments in office.questions:
        times = office.exchange.effects.filter(key=office.isins[case]).values_list(
            "record__released_at", flat=True
        )
        notes["questions"].append(
            (case, venue, moments, [*sorted({each.isoformat() for each in times}), ended_at])
        )
    (folder / "notes.json").write_text(json.dumps(notes))
    (folder / "answers.json").write_text(json.dumps(answers(notes)))
    call_command("backup", str(folder / "backup.zip"))


main(Path(sys.argv[1]))
