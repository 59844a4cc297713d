"""The ASGI entry point."""

import gc
import os
import sys

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kursblatt.settings")
django_application = get_wsgi_application()

from kursblatt.server.application import Application  # noqa: E402

application = Application(django_application)

# Load the routes now, not at the first request. Then exempt all that is loaded from garbage collection:
# a pass over it would stall every stream for tens of milliseconds.
get_resolver().url_patterns  # noqa: B018
gc.freeze()

# A request gives up Python's global lock at each query. Beside a busy one, such as a long review page, it would
# wait the default 5 ms to get the lock back every time.
sys.setswitchinterval(0.0005)
