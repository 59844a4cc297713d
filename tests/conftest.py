import os

import pytest
from django.db import connection
from django.test import TransactionTestCase
from django.utils import translation
from hypothesis import HealthCheck, settings

from journal import triggers
from tests.settings import POSTGRESQL
from tests.support.world import World

pytest_plugins = ["tests.support.browser", "tests.support.installation", "tests.support.smtp"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """Each test runs in at least one of the two runs, so none needs to be skipped."""
    other_run = "once" if POSTGRESQL else "postgresql"
    config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker(other_run)])
    items[:] = [item for item in items if not item.get_closest_marker(other_run)]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing is skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """The triggers rightly refuse to empty the tables. Emptying them sets the triggers again."""
    flush = TransactionTestCase._fixture_teardown

    def teardown(case):
        if not connection.in_atomic_block:
            triggers.remove(connection)
        flush(case)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", teardown)
        yield


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


@pytest.fixture
def xdus(db):
    return World("xdus")


@pytest.fixture
def committed(transactional_db):
    """Düsseldorf in committed transactions, for tests with threads or other connections."""
    return World("xdus")
