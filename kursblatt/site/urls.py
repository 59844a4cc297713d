from django.urls import include, path

from kursblatt.site import announcements, editions, today

app_name = "site"

exchange_patterns = [
    path("", today.today, name="today"),
    path("kursblatt/", editions.archive, name="archive"),
    path("kursblatt/<int:year>/<int:month>", editions.archive, name="archive-month"),
    path("kursblatt/<day:day>", editions.edition, name="edition"),
    path("kursblatt/<day:day>.<slug:suffix>", editions.edition_file, name="edition-file"),
    path("announcements/<int:sequence>", announcements.announcement, name="announcement"),
]
urlpatterns = [
    path("", today.exchanges, name="exchanges"),
    path("<slug:exchange>/", include(exchange_patterns)),
]
