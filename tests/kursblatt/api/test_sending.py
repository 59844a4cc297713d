import pytest
from django.test import Client

from journal.actors import OPERATOR
from journal.models import Announcement, Stage
from kursblatt.intake.keys import issue_key, revoke_key
from kursblatt.intake.models import ApiKey
from tests.support.world import SAP, World, made_up_isin

HALT = {"kind": "suspensions", "isin": SAP, "venues": ["quotrix"], "reason": "Ad hoc"}


@pytest.fixture
def send(xdus):
    xdus.list()
    secret = issue_key(
        ApiKey(
            exchange=xdus.exchange, name="Überwachung", kinds=["suspensions", "resumptions", "delistings"]
        ),
        OPERATOR,
    )

    def post(body, once="a", key=secret, exchange="xdus"):
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": once}
        return Client().post(f"/api/v1/{exchange}/announcements", body, "application/json", headers=headers)

    post.secret = secret
    return post


def status(xdus):
    return xdus.api(f"venues/quotrix/status/{SAP}").json()["status"]


def test_a_suspension_binds_at_once_and_awaits_its_countersignature(xdus, send):
    answer = send(HALT)
    assert (answer.status_code, status(xdus)) == (201, "suspended")
    assert xdus.exchange.records.head().announcement.is_released_alone
    resumed = send({"kind": "resumptions", "lifts": answer.json()["sequence"], "venues": ["quotrix"]}, "b")
    assert (resumed.status_code, status(xdus)) == (201, "active")


def test_a_repeat_gets_the_first_answer_and_another_body_a_conflict(xdus, send):
    first, count = send(HALT), xdus.exchange.records.count()
    again = send(dict(reversed(HALT.items())))
    assert (again.status_code, again.content) == (201, first.content)
    assert send(HALT | {"reason": "Anders"}).status_code == 409
    assert xdus.exchange.records.count() == count


def test_any_other_kind_waits_for_a_person(xdus, send):
    answer = send({"kind": "delistings", "isin": SAP, "venues": ["quotrix"], "last_trading_on": "2020-01-02"})
    assert (answer.status_code, answer.json()["sequence"], status(xdus)) == (202, None, "active")
    assert Announcement.objects.get(pk=answer.json()["draft"]).stage == Stage.SUBMITTED


def test_a_key_is_stored_hashed_limited_and_revocable(xdus, send):
    World("xham")
    assert send.secret not in repr(list(ApiKey.objects.values()))
    assert [send(HALT, key="kb_wrong").status_code, send(HALT, exchange="xham").status_code] == [401, 403]
    assert send(HALT | {"kind": "listings"}).status_code == 403
    revoke_key(ApiKey.objects.get(), OPERATOR)
    assert (send(HALT).status_code, status(xdus)) == (401, "active")


@pytest.mark.parametrize(
    ("body", "code", "cause"),
    [
        (HALT | {"isin": made_up_isin(1)}, 422, "its name is needed"),
        (HALT | {"isin": SAP[:-1] + "1"}, 422, "check digit"),
        (HALT | {"venues": ["lsx"]}, 422, "Unknown venue"),
        (HALT | {"start": "now"}, 400, "start: Unknown field"),
        (HALT | {"starts_at": "2018-10-28T02:30"}, 400, "occurs twice"),
        (HALT | {"reason": "a\0b"}, 400, "Null characters"),
        (HALT | {"venues": ["\ud800"]}, 400, "Surrogate"),
        ({"kind": "resumptions", "lifts": 1, "venues": ["quotrix"]}, 422, "no standing suspension"),
        ({"kind": "resumptions", "lifts": True, "venues": ["quotrix"]}, 400, "not the sequence"),
        ([], 400, "kind: give one of"),
        ("{", 400, "JSON parse error"),
        pytest.param("[" * 100_000, 400, "nested too deeply", id="deep"),
    ],
)
def test_a_faulty_entry_names_its_cause_and_leaves_nothing(xdus, send, body, code, cause):
    count = Announcement.objects.count()
    answer = send(body)
    assert (answer.status_code, answer["Content-Type"]) == (code, "application/problem+json")
    assert cause in answer.json()["detail"]
    assert Announcement.objects.count() == count
    assert send(HALT).status_code == 201


def test_the_idempotency_key_is_needed(send):
    assert send(HALT, once="").status_code == 400
