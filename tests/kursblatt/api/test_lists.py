import pytest

from instruments.models import Suspension
from tests.support.world import BOTH, SAP


def test_announcements_are_paged_by_cursor_without_gap_and_hide_drafts(xdus):
    xdus.load_2018()
    xdus.draft(Suspension, isin=SAP, name="Geheim", venues=BOTH)
    page, seen = xdus.api("announcements", limit=4).json(), []
    while True:
        seen += [result["sequence"] for result in page["results"]]
        if not page["next"]:
            break
        page = xdus.get(page["next"]).json()
    assert seen == list(range(xdus.exchange.records.count(), 0, -1))


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({"kind": "listings"}, 4),
        ({"kind": "listings", "venue": "xontro"}, 2),
        ({"isin": "de000a0n4n52,AU000000ARV3"}, 3),
        ({"date": "2018-05-11"}, 12),
    ],
)
def test_announcement_filters(xdus, query, count):
    xdus.load_2018()
    assert len(xdus.api("announcements", **query).json()["results"]) == count


def test_a_withdrawal_is_linked_both_ways_and_found_by_isin(xdus):
    withdrawal = xdus.withdraw(listing := xdus.list())
    new, old = xdus.api("announcements", isin=SAP).json()["results"]
    assert (new["replaces"], old["replaced_by"], old["isin"]) == (listing.sequence, withdrawal.sequence, SAP)
    assert xdus.api(f"announcements/{listing.sequence}").json() == old


def test_editions_are_listed_and_served_byte_for_byte(xdus):
    editions = [xdus.close(f"2018-05-{number}") for number in (11, 14)]
    first = xdus.api("editions", limit=1).json()
    assert [result["number"] for result in first["results"] + xdus.get(first["next"]).json()["results"]] == [
        92,
        91,
    ]
    assert xdus.api("editions/2018-05-11").content == editions[0].file("json")


def test_the_schema_names_the_routes(xdus):
    paths = xdus.get("/api/schema", format="json").json()["paths"]
    parameters = paths["/api/v1/{exchange}/venues/{venue}/status/{isin}"]["get"]["parameters"]
    assert {parameter["name"] for parameter in parameters} == {"exchange", "venue", "isin", "at", "known_at"}
    assert xdus.get("/api/docs").status_code == 200
