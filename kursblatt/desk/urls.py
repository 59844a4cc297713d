"""The desk's own pages, as route, view and name. `DeskSite` puts each behind the login."""

from collections.abc import Callable

from django.http import HttpResponse

from kursblatt.desk.views import amending, editions, halting, importing, proposals, replacing, reviewing

PAGES: list[tuple[str, Callable[..., HttpResponse], str]] = [
    ("<slug:exchange>/review/", reviewing.review, "review"),
    ("<slug:exchange>/suspend/", halting.suspend, "suspend"),
    ("<slug:exchange>/import/", importing.upload, "import"),
    ("<slug:exchange>/import/<int:upload_id>/", importing.preview, "import-preview"),
    ("<slug:exchange>/import/<slug:kind>.xlsx", importing.blank_table, "blank-table"),
    ("<slug:exchange>/records/<int:sequence>/resume/", halting.resume, "resume"),
    ("<slug:exchange>/records/<int:sequence>/correct/", replacing.correct, "correct"),
    ("<slug:exchange>/records/<int:sequence>/withdraw/", replacing.withdraw, "withdraw"),
    ("<slug:exchange>/records/<int:sequence>/countersign/", reviewing.sign, "countersign"),
    ("<slug:exchange>/entries/<int:entry_id>/copy/", replacing.copy, "copy"),
    ("<slug:exchange>/amendments/<int:draft_id>/text/", amending.edit_text, "amendment-text"),
    ("<slug:exchange>/proposals/", proposals.propose, "proposals"),
    ("<slug:exchange>/next-edition.pdf", editions.draft_pdf, "edition-preview"),
    ("<slug:exchange>/close-edition/", editions.close, "close-edition"),
]
