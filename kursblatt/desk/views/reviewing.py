"""Show what a release would do, and take the decision on it."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from journal.actions.approve import approve, countersign, fingerprint, reject, release_alone, submit
from journal.actions.draft import discard_draft, rights_to_draft
from journal.actions.release import Released, may_release_alone, preview
from journal.actors import Actor
from journal.errors import NotAllowed, Refusal, Unconfirmed
from journal.models import Announcement, Exchange, Right, Stage
from journal.registry import kind_of
from journal.tables.declaration import ListTable
from kursblatt.desk.describing import effects_in_words, secret_facts, typed_values
from kursblatt.desk.views.page import desk_page, form_url, needs
from kursblatt.editions.document import publisher

#: Of a list of instruments, the page shows this many.
SHOWN_ITEMS = 20


def _drafts(request: HttpRequest, exchange: Exchange) -> list[Announcement]:
    numbers = [
        int(word) for word in request.GET.get("drafts", "").split(",") if word.isdecimal() and len(word) < 18
    ]
    found = exchange.announcement_set.unreleased().order_by("pk")
    batch = request.GET.get("batch", "")
    return list(found.filter(batch=batch) if batch.isalnum() else found.filter(pk__in=numbers))


@transaction.atomic
def _decide(request: HttpRequest, drafts: list[Announcement], actor: Actor) -> str:
    """Do what the pressed button says, and say what was done."""
    action, seen, counted = request.POST.get("action"), request.POST.get("seen", ""), {"count": len(drafts)}
    if action == "submit":
        submit(drafts, actor)
        return _("%(count)s draft(s) now await approval.") % counted
    if action == "reject":
        reject(drafts, request.POST.get("comment", "").replace("\0", ""), actor)
        return _("%(count)s draft(s) rejected.") % counted
    if action == "discard":
        for draft in drafts:
            discard_draft(draft, actor)
        return _("%(count)s draft(s) deleted.") % counted
    is_confirmed = "confirmed" in request.POST
    if action == "approve":
        outcome = approve(drafts, seen, actor, is_confirmed=is_confirmed)
    elif action == "alone":
        outcome = release_alone(drafts, seen, actor, is_confirmed)
    else:
        raise Http404
    if len(outcome) < len(drafts):
        return _("Approved. What has a set time is released then.")
    if len(outcome) > 1:
        return _("%(count)s entries released.") % counted
    return _("Released: %(summary)s") % {"summary": outcome[0].record.summary}


def _tried(drafts: list[Announcement], actor: Actor) -> list[Released]:
    """A preview holds the journal's lock. Of a long list it tries only the first part, so that no halt waits for it."""
    if all(isinstance(kind_of(draft).table, ListTable) for draft in drafts):
        drafts = drafts[:1]
    times = {draft.release_at for draft in drafts}
    set_time = times.pop() if len(times) == 1 else None
    return preview(drafts, actor, set_time and max(set_time, timezone.now()))


@needs(Right.VIEW)
def review(request: HttpRequest, exchange: Exchange, actor: Actor) -> HttpResponse:
    if not (drafts := _drafts(request, exchange)):
        messages.info(request, _("This has been released or deleted meanwhile."))
        return redirect("admin:index")
    refusal, outcome = None, []
    if request.method == "POST":
        try:
            messages.success(request, _decide(request, drafts, actor))
            return redirect("admin:index")
        except NotAllowed:
            raise
        except Refusal as error:
            refusal = error
    # Taken before the preview: if an edit comes between the two, the approval fails.
    seen = fingerprint(drafts)
    try:
        outcome = _tried(drafts, actor)
    except Refusal as error:
        refusal = error
    is_own, stages = any(actor.person in draft.authors for draft in drafts), {draft.stage for draft in drafts}
    may_edit = all(exchange.pk in actor.exchange_ids(*rights_to_draft(kind_of(draft))) for draft in drafts)
    may_judge = actor.may(Right.APPROVE, exchange.pk)
    return desk_page(
        request,
        "review",
        _("Review"),
        entries=[
            {
                "draft": draft,
                "url": form_url(draft),
                "record": each.record,
                "cautions": each.cautions,
                "effects": effects_in_words(each.record),
                "values": list(typed_values(each.record.announcement)),
                "secret_facts": secret_facts(each.record.announcement),
                "items": [
                    e for e in each.record.data["effects"][: SHOWN_ITEMS * 4] if e["type"] == "master-data"
                ][:SHOWN_ITEMS],
            }
            for draft, each in zip(drafts, outcome, strict=False)
        ],
        untried=[(draft, form_url(draft)) for draft in drafts[len(outcome) :]],
        refusal=refusal,
        seen=seen,
        has_cautions=any(each.cautions for each in outcome),
        cautions=refusal.cautions if isinstance(refusal, Unconfirmed) and len(outcome) < len(drafts) else [],
        is_own=is_own,
        is_for_later=any(draft.release_at and draft.release_at > timezone.now() for draft in drafts),
        may_approve=outcome and may_judge and not is_own and stages != {Stage.SCHEDULED},
        may_release_alone=outcome and is_own and all(may_release_alone(draft, actor) for draft in drafts),
        may_submit=outcome and may_edit and stages & {Stage.DRAFT, Stage.REJECTED},
        may_reject=may_judge and stages & {Stage.SUBMITTED, Stage.SCHEDULED},
        may_discard=may_edit,
        publisher=publisher(exchange),
    )


@needs(Right.APPROVE)
@require_POST
def sign(request: HttpRequest, exchange: Exchange, actor: Actor, sequence: int) -> HttpResponse:
    record = get_object_or_404(exchange.records, sequence=sequence, announcement__is_released_alone=True)
    countersign(record, actor)
    messages.success(request, _("Countersigned: %(summary)s") % {"summary": record.summary})
    return redirect("admin:index")
