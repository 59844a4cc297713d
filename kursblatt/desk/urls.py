"""The desk's own pages, as route, view and name. `DeskSite` puts each behind the login."""

from collections.abc import Callable

from django.http import HttpResponse

from kursblatt.desk.views import amending, editions, proposals, releasing, replacing

PAGES: list[tuple[str, Callable[..., HttpResponse], str]] = [
    ("release/", releasing.release_drafts, "release"),
    ("records/<int:record_id>/correct/", replacing.correct, "correct"),
    ("records/<int:record_id>/withdraw/", replacing.withdraw, "withdraw"),
    ("amendments/<int:draft_id>/text/", amending.edit_text, "amendment-text"),
    ("<slug:exchange>/proposals/", proposals.propose, "proposals"),
    ("<slug:exchange>/close-edition/", editions.close, "close-edition"),
]
