"""Check a PDF, and the certificates that PDFs were sealed with."""

from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from journal.models import Exchange
from journal.validation import as_validation_error
from kursblatt.editions.models import Certificate
from kursblatt.editions.verify_pdf import LARGEST_PDF, check_pdf
from kursblatt.imports.limits import check_bytes
from kursblatt.site.page import exchange_view, page


class PdfForm(forms.Form):
    file = forms.FileField(label=_("PDF file"), widget=forms.FileInput({"accept": "application/pdf"}))

    def clean_file(self) -> bytes:
        with as_validation_error():
            check_bytes(self.cleaned_data["file"].size, LARGEST_PDF)
        return self.cleaned_data["file"].read()


@partial(exchange_view, methods=("GET", "HEAD", "POST"))
def verify(request: HttpRequest, exchange: Exchange) -> HttpResponseBase:
    form = PdfForm({}, request.FILES) if request.method == "POST" else PdfForm()
    context = {
        "form": form,
        "verdict": check_pdf(form.cleaned_data["file"]) if form.is_valid() else None,
        "certificates": Certificate.objects.defer("content").order_by("-pk"),
        "head": exchange.records.defer("payload").head(),
    }
    return page(request, exchange, "site/verify.html", context, "verify")


@exchange_view
def certificate(request: HttpRequest, exchange: Exchange, fingerprint: str) -> HttpResponseBase:
    found = get_object_or_404(Certificate, fingerprint=fingerprint)
    return HttpResponse(bytes(found.content), content_type="application/pkix-cert")
