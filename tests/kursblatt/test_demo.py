import pytest

from journal.actions.verify import verify_journal
from journal.registry import KINDS
from kursblatt.demo import build
from tests.support.world import at


@pytest.mark.parametrize("now", ["2026-12-28 23:00", "2027-03-28 09:00", "2027-10-12 12:00"])
def test_the_demo_shows_every_kind_at_any_time_of_year(db, client, monkeypatch, now):
    monkeypatch.setattr(build, "render_edition", lambda edition: None)
    exchange = build.build_demo(at(now))
    assert set(exchange.records.values_list("kind", flat=True)) == {
        slug for slug, kind in KINDS.items() if not kind.is_internal
    }
    assert exchange.records.head().released_at < at(now)
    assert exchange.editions.count() >= 15
    assert list(verify_journal(exchange)) == []
    for edition in exchange.editions.all():
        assert "erfunden" in client.get(edition.get_absolute_url()).text
