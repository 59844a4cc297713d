import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kursblatt.settings")
django_application = get_wsgi_application()

from kursblatt.server.application import Application  # noqa: E402

application = Application(django_application)

# Load the routes now, not at the first request. All that is loaded then stays, and a collector that
# walked through it would stall every stream for tens of milliseconds.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
