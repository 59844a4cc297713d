import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kursblatt.settings")
django_application = get_wsgi_application()

from kursblatt.server.application import Application  # noqa: E402

application = Application(django_application)
