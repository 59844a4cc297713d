"""HTTPS for all but this machine, and a content security policy with no inline script and no other host."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.request import split_domain_port
from django.urls import resolve

_POLICY = (
    "default-src 'none'; script-src {script}; style-src {style}; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)
STRICT = _POLICY.format(script="'self'", style="'self'")
#: A stored edition carries its style sheet within itself, and needs no script.
DOCUMENT = _POLICY.format(script="'none'", style="'unsafe-inline'")
#: Swagger UI sets style attributes.
API_BROWSER = _POLICY.format(script="'self'", style="'self' 'unsafe-inline'")
HEADER = "Content-Security-Policy"
#: A load balancer or Prometheus asks these over plain HTTP, by whatever address a host has.
PROBES = ("/healthz", "/readyz", "/metrics")

Handler = Callable[[HttpRequest], HttpResponse]


def https_only(get_response: Handler) -> Handler:
    """Django's own redirect has no exception by host, and `kursblatt serve` must work on 127.0.0.1."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path in PROBES:
            return resolve(request.path).func(request)
        if request.is_secure():
            return get_response(request)
        host = request.get_host()
        domain, _port = split_domain_port(host)
        if domain not in settings.KURSBLATT_PLAIN_HOSTS:
            return HttpResponseRedirect(f"https://{host}{request.get_full_path()}", preserve_request=True)
        response = get_response(request)
        # A browser would not send a secure cookie back over plain HTTP.
        for cookie in response.cookies.values():
            cookie["secure"] = ""
        return response

    return middleware


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # On a PDF it would keep some browsers from starting their viewer.
        if response.get("Content-Type", "").startswith("text/html"):
            response.setdefault(HEADER, API_BROWSER if request.path == "/api/docs" else STRICT)
        return response

    return middleware
