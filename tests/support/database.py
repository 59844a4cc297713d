"""The database of the tests that run inside pytest's own process."""

import contextlib

import pytest
from django.db import connection
from django.test import TransactionTestCase

from tests.support.installation import Installation


@pytest.fixture(scope="session")
def django_db_setup(tmp_path_factory, _migrated):
    """The test database is a copy of a migrated one, and is copied anew after each test that commits.

    Django would empty the tables instead, which is slower, and which the triggers rightly refuse.
    """
    folder = tmp_path_factory.mktemp("database")
    with (
        contextlib.closing(Installation(folder, copy_of=_migrated)) as own,
        pytest.MonkeyPatch.context() as patch,
    ):

        def copy_anew(_case):
            connection.close()
            own.reset_database(_migrated)

        connection.close()
        patch.setitem(connection.settings_dict, "NAME", own.database or str(own.home / "kursblatt.sqlite3"))
        patch.setattr(TransactionTestCase, "_fixture_teardown", copy_anew)
        yield
        connection.close()
