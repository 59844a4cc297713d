"""The next edition: its preview, and closing it ahead of the scheduler."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from journal.actors import Actor
from journal.errors import Refusal
from journal.models import Exchange, Right
from kursblatt.common import security
from kursblatt.desk.views.page import desk_page, needs
from kursblatt.editions.close_edition import close_edition
from kursblatt.editions.document import compose, entry_count
from kursblatt.editions.pdf import to_pdf
from kursblatt.editions.render_edition import edition_html
from kursblatt.editions.schedule import next_open_day

#: With more entries the preview is HTML, because a PDF would keep the web process busy for many seconds.
PREVIEWED_AS_PDF = 1500


@needs(Right.VIEW)
def draft_pdf(request: HttpRequest, exchange: Exchange, actor: Actor) -> HttpResponse:
    """What has been released so far, as the next edition would print it. It is neither stored nor sealed."""
    now = timezone.now()
    document = compose(exchange, next_open_day(exchange, now), now)
    html = edition_html(document, stamp="Entwurf – nicht amtlich")
    if entry_count(document) > PREVIEWED_AS_PDF:
        return HttpResponse(html, headers={security.HEADER: security.DOCUMENT})
    headers = {"Content-Disposition": f'inline; filename="entwurf-{exchange.code}-{document["date"]}.pdf"'}
    return HttpResponse(to_pdf(html), content_type="application/pdf", headers=headers)


@needs(Right.APPROVE)
def close(request: HttpRequest, exchange: Exchange, actor: Actor) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            edition = close_edition(exchange, None, actor)
        except Refusal as error:
            refusal = error
        else:
            messages.success(request, _("Edition no. %(number)s is closed.") % {"number": edition.number})
            return redirect("admin:editions_edition_changelist")
    return desk_page(request, "close_edition", _("Close today's edition"), exchange=exchange, refusal=refusal)
