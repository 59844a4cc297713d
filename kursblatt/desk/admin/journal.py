"""What the desk only shows: records, editions, jobs and the audit trail."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from journal.models import AuditEvent, Exchange, Record
from kursblatt.desk.admin.base import ReadOnlyAdmin
from kursblatt.desk.views.page import form_url
from kursblatt.editions.models import Edition
from kursblatt.jobs.models import Job


@admin.register(Record)
class RecordAdmin(ReadOnlyAdmin):
    list_display = ["sequence", "text", "announced_on", "released_at", "notice_number"]
    list_display_links = ["text"]
    list_filter = ["exchange"]
    search_fields = ["payload"]
    ordering = ["-pk"]

    @admin.display(description=_("announcement"))
    def text(self, record: Record) -> str:
        return record.summary

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        """A record is shown on its announcement's page."""
        record = self.get_object(request, object_id)
        if record and self.has_view_permission(request, record) and request.method == "GET":
            return redirect(form_url(record.announcement))
        return super().change_view(request, object_id, *args, **kwargs)


@admin.register(Edition)
class EditionAdmin(ReadOnlyAdmin):
    change_list_template = "desk/edition_list.html"
    list_display = ["date", "number", "exchange", "entry_count", "closed_at", "files"]
    list_filter = ["exchange"]
    fields = ["date", "number", "closed_at", "files"]
    readonly_fields = ["files"]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).defer("document")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"exchanges": Exchange.objects.all()})

    @admin.display(description=_("files"))
    def files(self, edition: Edition) -> str:
        return format_html('<a href="{0}">HTML</a> · <a href="{0}.pdf">PDF</a>', edition.get_absolute_url())


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ["task", "subject", "exchange", "created_at", "attempts", "done_at", "error"]
    list_filter = ["task", ("done_at", admin.EmptyFieldListFilter)]


@admin.register(AuditEvent)
class AuditEventAdmin(ReadOnlyAdmin):
    list_display = ["at", "actor", "action", "announcement_number", "detail"]
    list_filter = ["action", "exchange"]
    search_fields = ["actor", "detail"]
