"""The real settings and routes, plus a plain DRF model view of status to compare with."""

from kursblatt.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.plain_view"
