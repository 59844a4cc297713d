import base64
import csv
import io
import re

import pytest
import time_machine
from django.core.management import call_command
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from journal.actors import OPERATOR
from journal.models import AuditEvent
from tests.support.world import content

FACTOR = "/admin/second-factor/"


@pytest.fixture
def password(xdus, settings, django_capture_on_commit_callbacks):
    settings.KURSBLATT_SECOND_FACTOR = True
    with django_capture_on_commit_callbacks(execute=True):
        call_command("staff", "aufsicht", "--role", "surveillance", stdout=(out := io.StringIO()))
    return re.search(r"password (\w+)", out.getvalue())[1]


def log_in(password, **options):
    client = Client(headers={"Accept-Language": "en"}, **options)
    client.answer = client.post("/admin/login/", {"username": "aufsicht", "password": password})
    return client


def is_in(client):
    return client.get("/admin/xdus/suspend/").status_code == 200


def offered_key(client):
    return base64.b32decode(re.search(r'id="totp-key">([^<]+)', client.get(FACTOR).text)[1].replace(" ", ""))


def enter(client, code):
    return client.post(FACTOR, {"code": f"{code:06}" if isinstance(code, int) else code})


def test_the_first_login_is_guided_and_later_ones_need_a_code_that_counts_once(password):
    with time_machine.travel(timezone.now(), tick=False) as clock:
        early, client = log_in(password), log_in(password)
        seen_by_another = offered_key(early)
        assert client.get("/admin/")["Location"].startswith(FACTOR)
        assert client.post("/admin/xdus/suspend/")["Location"].startswith(FACTOR)
        key = offered_key(client)
        assert key != seen_by_another
        codes = re.findall(r"<code>(\w+)</code>", enter(client, totp(key)).text)
        assert (len(set(codes)), is_in(client), is_in(early)) == (10, True, False)

        again = log_in(password)
        assert "totp-key" not in again.get(FACTOR).text
        assert "wrong or used up" in enter(again, totp(key)).text
        clock.shift(60)
        enter(again, totp(key))
        assert is_in(again)

        for works in (True, False):
            enter(without_phone := log_in(password), codes[0].upper())
            assert is_in(without_phone) == works

        call_command("staff", "aufsicht", "--reset-second-factor", stdout=io.StringIO())
        assert not is_in(client)
        assert offered_key(client) != key


def test_wrong_codes_slow_guessing_down(password):
    with time_machine.travel(timezone.now(), tick=False) as clock:
        key = offered_key(client := log_in(password))
        enter(client, totp(key))
        clock.shift(60)
        guesser = log_in(password)
        enter(guesser, (totp(key) + 1) % 10**6)
        enter(guesser, totp(key))
        assert not is_in(guesser)


def test_five_failures_lock_a_login_out_from_that_address(password):
    assert [log_in("wrong").answer.status_code for _ in range(5)] == [200] * 4 + [429]
    assert "Locked out" in log_in(password).answer.text
    assert log_in(password, REMOTE_ADDR="192.0.2.1").answer.status_code == 302
    call_command("staff", "aufsicht", "--unlock", stdout=io.StringIO())
    assert log_in(password).answer.status_code == 302
    assert {"login-failed", "unlock", "login"} <= set(AuditEvent.objects.values_list("action", flat=True))


def test_the_audit_trail_is_searched_and_exported_as_text(xdus):
    OPERATOR.log("edit", xdus.exchange, '=HYPERLINK("x");@Nadel\nim Heu')
    auditor = xdus.login("auditor")
    assert auditor.get("/admin/journal/auditevent/?q=Nadel").context["cl"].result_count == 1
    exported = content(auditor.get("/admin/journal/auditevent/export.csv?q=Nadel")).decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(exported), delimiter=";")
    assert (row["actor"], row["detail"]) == ("(operator)", "'" + '=HYPERLINK("x");@Nadel\nim Heu')
    assert xdus.login("editor").get("/admin/journal/auditevent/export.csv").status_code == 403
