"""What the desk's own pages share."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from journal.models import Announcement
from journal.registry import kind_of


def desk_page(request: HttpRequest, template: str, title: Any, **context: Any) -> HttpResponse:
    return render(
        request, f"desk/{template}.html", {**admin.site.each_context(request), "title": title, **context}
    )


def form_url(entry: Announcement) -> str:
    options = kind_of(entry).model._meta
    return reverse(f"admin:{options.app_label}_{options.model_name}_change", args=[entry.pk])


def release_url(*ids: int) -> str:
    return f"{reverse('admin:release')}?drafts={','.join(map(str, ids))}"
