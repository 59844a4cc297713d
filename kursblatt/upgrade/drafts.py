"""Give waiting drafts the facts that they used to read from master data, and keep all other edits as new drafts."""

from collections.abc import Iterator
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q

from instruments.master_data import KnownInstrument
from instruments.models import (
    AllocationLine,
    FreeNotice,
    InstrumentLine,
    InstrumentList,
    IssuerLine,
    Listing,
    NewIssue,
    TermsLine,
    TermsUpdate,
)
from instruments.models.master import FACT_FIELDS
from instruments.models.notices import InstrumentNotice, attached_instruments
from instruments.terms import own_terms, published_terms
from journal.actions.approve import content_digest
from journal.actions.draft import save_draft
from journal.actions.prepare import preview_each
from journal.chunks import chunked
from journal.errors import Refusal
from journal.models import Announcement, AuditEvent, Exchange, Line, Stage
from journal.registry import read_afresh
from kursblatt.upgrade.master_data import Unpublished
from kursblatt.upgrade.records import UPGRADE
from rulebooks.models import Amendment


def carry_over_drafts(exchange: Exchange, unpublished: Unpublished) -> list[str]:
    """Returns lines for the operator."""
    _copy_brokers_and_titles(exchange)
    _name_attached_instruments(exchange, unpublished)
    lines = [
        *_keep_instruments(exchange, unpublished),
        *_keep_terms(exchange, unpublished),
        *_keep_issuers(exchange, unpublished),
    ]
    _repeat_published_terms(exchange, unpublished)
    return [*lines, *_renew_approvals(exchange, unpublished)]


def _unreleased(model: Any, exchange: Exchange) -> Any:
    return model.objects.unreleased().filter(exchange=exchange).order_by("pk")


def _editors(exchange: Exchange, model_name: str, text: str) -> list[str]:
    """Who had edited a row of master data, by the audit trail. They must not approve the draft made from it."""
    edits = AuditEvent.objects.filter(exchange=exchange, action__in=("add", "change"))
    names = edits.filter(Q(detail__startswith=f"{model_name} ") & Q(detail__contains=text)).values("actor")
    return [str(pk) for pk in User.objects.filter(username__in=names).values_list("pk", flat=True)]


def _copy_brokers_and_titles(exchange: Exchange) -> None:
    for line in AllocationLine.objects.filter(announcement__in=_unreleased(Announcement, exchange)):
        line.clean()
        line.save()
    for amendment in _unreleased(Amendment, exchange):
        amendment.title = amendment.rulebook.title
        amendment.save(update_fields=["title"])


def _name_attached_instruments(exchange: Exchange, unpublished: Unpublished) -> None:
    """Write into each draft notice the names of attached instruments that are not public."""
    names = {isin: known.full_name for isin, known in unpublished.instruments.items()}
    for notice in _unreleased(FreeNotice, exchange):
        attached = attached_instruments(notice.instruments)
        if any(isin in names and not name for isin, name in attached):
            rows = (f"{isin} {name or names.get(isin, '')}".strip() for isin, name in attached)
            notice.instruments = "\n".join(rows)
            notice.save(update_fields=["instruments"])


def _copy_facts(listing: Listing | NewIssue, known: KnownInstrument) -> None:
    for name in ("issuer", *FACT_FIELDS):
        setattr(listing, name, getattr(known, name))
    if listing.name == known.full_name:
        listing.name = known.name
    listing.save()


def _new_draft(entry: Announcement, lines: list[Line], authors: list[str]) -> int:
    entry.authors = authors
    return save_draft(entry, UPGRADE, lines).pk


def _keep_instruments(exchange: Exchange, unpublished: Unpublished) -> Iterator[str]:
    """Each gets a draft of its own, so that approving one publishes no other."""
    for isin, known in unpublished.instruments.items():
        listings = [
            draft for model in (Listing, NewIssue) for draft in _unreleased(model, exchange).filter(isin=isin)
        ]
        # Its issuer's LEI became public with it.
        lei = known.lei or unpublished.issuers.get(known.issuer, {}).get("lei", "")
        for listing in listings:
            _copy_facts(listing, known._replace(lei=lei))
        if listings and all(listing.name == known.name for listing in listings):
            numbers = ", ".join(str(listing.pk) for listing in listings)
            yield f"draft {numbers} now carries the master data of {isin}, which is not public yet."
            continue
        line = InstrumentLine(**known._replace(lei=lei)._asdict())
        number = _new_draft(InstrumentList(exchange=exchange), [line], _editors(exchange, "instrument", isin))
        yield f"new draft {number} holds the master data of {isin}, which is not public yet."


def _keep_terms(exchange: Exchange, unpublished: Unpublished) -> Iterator[str]:
    for isin, terms in unpublished.terms.items():
        drafts = list(_unreleased(TermsUpdate, exchange).filter(isin=isin))
        # Where an update of a public bond waits, the edit belongs to it, and an increase must not publish it.
        if terms and (isin in unpublished.instruments or not drafts):
            drafts += _unreleased(NewIssue, exchange).filter(isin=isin)
        if terms:
            for draft in drafts:
                TermsLine.objects.create(announcement=draft, **terms)
        if drafts:
            numbers = ", ".join(str(draft.pk) for draft in drafts)
            yield f"draft {numbers} now carries the unpublished terms of {isin}."
            continue
        name = unpublished.instruments[isin].full_name if isin in unpublished.instruments else ""
        lines: list[Line] = [TermsLine(**terms)] if terms else []
        number = _new_draft(
            TermsUpdate(exchange=exchange, isin=isin, name=name),
            lines,
            _editors(exchange, "instrument", isin),
        )
        yield f"new draft {number} holds the unpublished terms of {isin}. Notices and proposals use them once it is released."


def _repeat_published_terms(exchange: Exchange, unpublished: Unpublished) -> None:
    """Without terms of its own, an update or the correction of a new issue would take the public ones away."""
    with_terms = TermsLine.objects.values("announcement")
    corrections = _unreleased(NewIssue, exchange).exclude(replaces=None)
    updates = [draft for draft in _unreleased(TermsUpdate, exchange) if draft.isin not in unpublished.terms]
    for draft in (*updates, *corrections.exclude(pk__in=with_terms)):
        if line := published_terms(draft):
            line.announcement = draft
            line.save()


def _keep_issuers(exchange: Exchange, unpublished: Unpublished) -> Iterator[str]:
    """The seats of public issuers go together. An issuer that is not public gets a draft of its own."""
    public = set(exchange.issuer_set.values_list("name", flat=True))
    # Where the name is all there is, the draft of its instrument holds it already.
    named = {known.issuer for known in unpublished.instruments.values()}
    groups = [
        [name]
        for name, facts in unpublished.issuers.items()
        if name not in public and (name not in named or any(facts.values()))
    ]
    groups += chunked((name for name in unpublished.issuers if name in public), 50)
    for names in groups:
        lines: list[Line] = [IssuerLine(name=name, **unpublished.issuers[name]) for name in names]
        authors = sorted({person for name in names for person in _editors(exchange, "issuer", name)})
        number = _new_draft(InstrumentList(exchange=exchange), lines, authors)
        if names[0] in public:
            yield f"new draft {number} holds the seat of {len(names)} public issuer(s), which is not public yet."
        else:
            yield f"new draft {number} holds the issuer “{names[0]}”, which is not public yet."


def _has_lost_terms(entry: Announcement, unpublished: Unpublished) -> bool:
    """Whether its approver read edited terms in it, which now wait in another draft."""
    return isinstance(entry, InstrumentNotice) and entry.isin in unpublished.terms and not own_terms(entry)


def _renew_approvals(exchange: Exchange, unpublished: Unpublished) -> Iterator[str]:
    """An approval for a set time holds a digest of the content. This release computes it differently, so renew it."""
    for entry in read_afresh(list(_unreleased(Announcement, exchange).filter(stage=Stage.SCHEDULED))):
        stored = Announcement.objects.filter(pk=entry.pk)
        if _has_lost_terms(entry, unpublished):
            stored.update(stage=Stage.SUBMITTED, approver="", approved_wording="")
            cause = "it was approved with terms that are not public, and no longer prints them"
            UPGRADE.log("submit", exchange, cause, entry)
            yield f"draft {entry.pk} must be approved again: {cause}."
            continue
        entry.stage = Stage.SUBMITTED
        (outcome,) = preview_each([entry])
        keys = set() if isinstance(outcome, Refusal) else {caution.key for caution in outcome.cautions}
        stored.update(approved_wording=content_digest(entry), confirmed_warnings=sorted(keys))
        if isinstance(outcome, Refusal):
            yield f"draft {entry.pk} is approved for a set time, but as things stand it would be refused: {outcome}"
