from django.urls import path

from kursblatt.site import (
    announcements,
    appearance,
    calendar_feed,
    editions,
    instruments,
    pdf_check,
    rulebooks,
    search,
    suspensions,
    today,
    trading_year,
)

app_name = "site"

urlpatterns = [
    path("", today.today, name="today"),
    path("kursblatt/", editions.archive, name="archive"),
    path("kursblatt/<int:year>/<int:month>", editions.archive, name="archive-month"),
    path("kursblatt/<day:day>", editions.edition, name="edition"),
    path("kursblatt/<day:day>.<slug:suffix>", editions.edition_file, name="edition-file"),
    path("kursblatt/<day:day>-anlage-<int:number>.pdf", editions.annex_file, name="annex"),
    path("announcements/<int:sequence>", announcements.announcement, name="announcement"),
    path("announcements/<int:sequence>.pdf", announcements.notice_pdf, name="notice-pdf"),
    path("instruments/<str:isin>", instruments.instrument, name="instrument"),
    path("search", search.search, name="search"),
    path("search.csv", search.table, name="search-csv"),
    path("feed.atom", search.feed, name="feed"),
    path("suspensions", suspensions.suspensions, name="suspensions"),
    path("calendar/", trading_year.trading_year, name="calendar"),
    path("calendar/<int:year>", trading_year.trading_year, name="calendar-year"),
    path("calendar.ics", calendar_feed.calendar_feed, name="calendar-feed"),
    path("rulebooks/", rulebooks.rulebooks, name="rulebooks"),
    path("rulebooks/<slug:slug>", rulebooks.rulebook, name="rulebook"),
    path("rulebooks/<slug:slug>.pdf", rulebooks.rulebook_pdf, name="rulebook-pdf"),
    path("rulebooks/<slug:slug>/changes", rulebooks.comparison, name="comparison"),
    path("rulebooks/<slug:slug>/provisions/<slug:provision_id>", rulebooks.provision, name="provision"),
    path("verify", pdf_check.verify, name="verify"),
    path("certificates/<slug:fingerprint>.cer", pdf_check.certificate, name="certificate"),
    *(path(name, appearance.legal_page, {"name": name}, name=name) for name in appearance.LEGAL_PAGES),
    path("theme.css", appearance.theme, name="theme"),
    path("logo.png", appearance.logo, name="logo"),
]
