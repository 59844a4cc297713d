from django.conf import settings
from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from kursblatt.operation import health, metrics
from kursblatt.site import sitemap, today

urlpatterns = [
    path("admin", RedirectView.as_view(url="/admin/")),
    path("admin/", admin.site.urls),
    path("api/", include("kursblatt.api.urls")),
    path("healthz", health.alive),
    path("readyz", health.ready),
    path("metrics", metrics.metrics),
    path("", today.exchanges),
    path("robots.txt", sitemap.robots),
    path("sitemap.xml", sitemap.index),
    path("sitemap-<slug:section>.xml", sitemap.section, name="sitemap"),
    *(
        path(f"{code}/<slug:exchange>/", include("kursblatt.site.urls", code))
        for code, _name in settings.LANGUAGES
    ),
    path("<slug:exchange>/", include("kursblatt.site.urls")),
]
