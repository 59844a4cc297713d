import io

import pytest
from django.core.management import call_command

from tests.support.installation import ROOT


@pytest.mark.once
def test_the_committed_schema_is_the_one_that_the_code_gives():
    fresh = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", "--lang", "en", stdout=fresh)
    assert (ROOT / "docs" / "openapi.yaml").read_text("utf-8") == fresh.getvalue(), "Run `make schema`."
