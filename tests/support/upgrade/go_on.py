"""Run after the upgrade: note the answers, then verify and work on with what was waiting. Writes JSON."""

import json
import sys
from datetime import timedelta
from pathlib import Path

from common import answers, api, at, day, instrument, person, send
from django.core.management import call_command
from django.utils import timezone

from instruments.models import InstrumentList, Issuer, TermsUpdate
from journal.actions.approve import approve, fingerprint, release_due, submit
from journal.actions.correct import draft_correction
from journal.actions.release import release
from journal.actors import OPERATOR
from journal.errors import NotAllowed, Refusal
from journal.models import Announcement, Record, Stage
from kursblatt.imports.models import Upload
from kursblatt.imports.uploads import ask

notes = json.loads(Path(sys.argv[1]).read_text())
isins, numbers = notes["isins"], notes["drafts"]


def stages():
    return {name: Announcement.objects.get(pk=pk).stage for name, pk in numbers.items()}


def instruments():
    return {case: instrument(isin) for case, isin in isins.items()}


def approved(pk, now=None):
    """The payload, or why it was refused."""
    submit([draft := Announcement.objects.get(pk=pk)], person("editor"))
    try:
        return approve([draft], fingerprint([draft]), person("approver"), now)[0].record.data
    except Refusal as refusal:
        return {"refused": str(refusal)}


def may_approve(draft, name):
    actor = person(name)
    actor.rights[draft.exchange_id] = person("approver").rights[draft.exchange_id]
    try:
        actor.require_second(draft)
    except NotAllowed:
        return False
    return True


def corrected(name, **changes):
    draft = draft_correction(
        Record.objects.get(sequence=notes["records"][name]), OPERATOR, "Versehen", **changes
    )
    return release([draft], OPERATOR)[0].record.data


def work_on():
    made = list(Announcement.objects.unreleased().exclude(pk__in=numbers.values()).order_by("pk"))
    yield "editor may approve", {draft.pk: may_approve(draft, "editor") for draft in made}
    yield "repeated", send(notes["key"], "first", **notes["entry"])
    yield "sent", send(notes["key"], "second", **notes["entry"] | {"isin": isins["gate"]})

    release_due(timezone.now())
    yield "stages when due", stages()
    yield "instruments when due", instruments()
    yield "implied when due", api(f"venues/xontro/status/{isins['due halt']}")["status"]
    # The increase must not publish the rejected coupon, so it comes before that is approved after all.
    waiting = [name for name, stage in stages().items() if stage not in (Stage.RELEASED, Stage.SCHEDULED)]
    refused = {
        name: approved(numbers[name]).get("refused")
        for name in sorted(waiting, key=lambda name: name != "increase")
    }
    lists = InstrumentList.objects.filter(pk__in=[draft.pk for draft in made]).order_by("pk")
    updates = TermsUpdate.objects.filter(pk__in=[draft.pk for draft in made]).order_by("pk")
    refused |= {draft.pk: approved(draft.pk).get("refused") for draft in lists}
    refused |= {draft.pk: approved(draft.pk).get("refused") for draft in updates}
    yield "refused", {name: cause for name, cause in refused.items() if cause}

    ask(Upload.objects.get(), Upload.State.IMPORTING, {})
    yield "upload", [Upload.objects.get().state, approved(Announcement.objects.latest("pk").pk)]
    yield (
        "corrections",
        {
            "new issue": corrected("new issue", listed_on=day("2018-05-09")),
            "listing": corrected("listing", listed_on=day("2018-01-03")),
            "suspension": corrected("suspension", reason="Nachricht"),
        },
    )
    yield "implied when corrected", api(f"venues/xontro/status/{isins['implied by the operator']}")["status"]
    release_due(at(f"{notes['later']}-01-05 08:00") + timedelta(seconds=1))
    yield (
        "payloads",
        {
            name: record.data
            for name, pk in numbers.items()
            for record in Record.objects.filter(announcement=pk)
        },
    )
    yield "seats", dict(Issuer.objects.values_list("name", "seat"))
    yield "instruments in the end", instruments()


found = answers(notes) | {"stages": stages()}
with Path(sys.argv[2]).open("w") as file:
    if sys.argv[3:] == ["--work"]:
        call_command("verify")
        found |= work_on()
        call_command("verify")
    json.dump(found, file)
