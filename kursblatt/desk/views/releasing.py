"""Show what a release would do, then do it."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from journal.actions.release import preview, release
from journal.actors import Actor
from journal.errors import Refusal
from journal.models import Announcement
from kursblatt.desk.views.page import desk_page, form_url
from kursblatt.editions.document import publisher


def release_drafts(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perm("journal.release_announcement"):
        raise PermissionDenied
    ids = [
        int(word) for word in request.GET.get("drafts", "").split(",") if word.isdecimal() and len(word) < 18
    ]
    drafts, actor = list(Announcement.objects.filter(pk__in=ids).order_by("pk")), Actor.of(request.user)
    if not drafts:
        raise Http404
    refusal, outcome = None, []
    try:
        outcome = preview(drafts, actor)
        if request.method == "POST" and (
            "confirmed" in request.POST or not any(each.cautions for each in outcome)
        ):
            for each in release(drafts, actor):
                messages.success(request, _("Released: %(summary)s") % {"summary": each.record.summary})
            return redirect("admin:journal_record_changelist")
    except Refusal as error:
        refusal = error
    return desk_page(
        request,
        "release",
        _("Release"),
        outcome=outcome,
        refusal=refusal,
        has_cautions=any(each.cautions for each in outcome),
        publisher=publisher(drafts[0].exchange),
        back=form_url(drafts[0]),
    )
