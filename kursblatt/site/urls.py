from django.urls import include, path

from kursblatt.site import announcements, calendar_feed, editions, rulebooks, today

app_name = "site"

exchange_patterns = [
    path("", today.today, name="today"),
    path("kursblatt/", editions.archive, name="archive"),
    path("kursblatt/<int:year>/<int:month>", editions.archive, name="archive-month"),
    path("kursblatt/<day:day>", editions.edition, name="edition"),
    path("kursblatt/<day:day>.<slug:suffix>", editions.edition_file, name="edition-file"),
    path("announcements/<int:sequence>", announcements.announcement, name="announcement"),
    path("announcements/<int:sequence>.pdf", announcements.notice_pdf, name="notice-pdf"),
    path("rulebooks/", rulebooks.rulebooks, name="rulebooks"),
    path("rulebooks/<slug:slug>", rulebooks.rulebook, name="rulebook"),
    path("rulebooks/<slug:slug>.pdf", rulebooks.rulebook_pdf, name="rulebook-pdf"),
    path("rulebooks/<slug:slug>/changes", rulebooks.comparison, name="comparison"),
    path("rulebooks/<slug:slug>/provisions/<slug:provision_id>", rulebooks.provision, name="provision"),
    path("calendar.ics", calendar_feed.calendar_feed, name="calendar-feed"),
]
urlpatterns = [
    path("", today.exchanges, name="exchanges"),
    path("<slug:exchange>/", include(exchange_patterns)),
]
