import json
import re
import uuid
from datetime import date

import psycopg
import pytest
from django.utils import timezone

from calendar_app.models import CalendarDay, TimetableSpan, TradingHours
from calendar_app.sessions import extend_sessions
from instruments.models import Listing
from journal.actions.release import preview
from journal.actors import OPERATOR
from tests.support.installation import ROOT
from tests.support.views import moment, status_view_at
from tests.support.world import SAP, World, at, database_url, day, made_up_isin, sql


@pytest.fixture
def years(settings, db):
    settings.SESSIONS_FIRST_YEAR, settings.SESSIONS_YEARS_AHEAD = 2018, 8
    return World("xdus")


def sessions(on):
    rows = sql(
        "SELECT venue, scope, opens_at, closes_at FROM trading_sessions WHERE exchange = 'xdus' AND day = %s ORDER BY 1, 2",
        on,
    )
    return [(venue, scope, moment(opens), moment(closes)) for venue, scope, opens, closes in rows]


def test_status_is_by_the_database_s_clock(xdus):
    xdus.open_all_day()
    xdus.list()
    xdus.suspend(venues=["quotrix"])
    rows = sql("SELECT * FROM trading_status ORDER BY venue")
    assert rows == [
        ("xdus", "quotrix", SAP, "suspended", True, False),
        ("xdus", "xontro", SAP, "active", True, True),
    ]


def test_periods_show_what_stands_now(xdus):
    listing = xdus.list(venues=["xontro"])
    xdus.withdraw(xdus.suspend("2018-03-01 09:00", venues=["xontro"]))
    rows = sql("SELECT * FROM trading_status_periods WHERE status <> 'not_listed'")
    assert [(*row[:4], moment(row[4]), *row[5:]) for row in rows] == [
        ("xdus", "xontro", SAP, "active", at("2018-01-02 00:00"), None, listing.sequence)
    ]


def test_sessions_follow_announcements_and_their_withdrawal(years):
    usual = [
        ("quotrix", "", at("2018-05-14 08:00"), at("2018-05-14 22:00")),
        ("xontro", "", at("2018-05-14 08:00"), at("2018-05-14 20:00")),
    ]
    assert (sessions("2018-05-14"), sessions("2018-05-01")) == (usual, [])
    hours = years.announce(
        TradingHours,
        venues=["xontro"],
        asset_class="bond",
        opens="09:00",
        closes="17:30",
        valid_from=day("2018-05-14"),
    )
    assert sessions("2018-05-14") == [
        *usual,
        ("xontro", "bond", at("2018-05-14 09:00"), at("2018-05-14 17:30")),
    ]
    assert len(sessions("2018-05-11")) == 2
    years.withdraw(hours)
    assert sessions("2018-05-14") == usual
    assert years.faults() == []


def test_the_view_agrees_with_the_api_on_the_narrowest_hours(years):
    isins = [made_up_isin(number) for number in range(6)]
    classes = zip(isins, ["Anleihe", "Anleihe", "Aktie", "Aktie", "", ""], strict=True)
    years.load("ISIN;Name;Art\n" + "\n".join(f"{isin};X;{kind}" for isin, kind in classes))
    for isin, segment in zip(
        isins, ["regulated", "freiverkehr", "freiverkehr", "", "regulated", ""], strict=True
    ):
        years.list(isin=isin, segment=segment)
    for scope, opens, closes in (
        ({"asset_class": "bond"}, "09:00", "17:00"),
        ({"segment": "freiverkehr"}, "10:00", "21:00"),
        ({"isin": isins[0]}, "07:00", "12:00"),
    ):
        years.announce(
            TradingHours,
            venues=["xontro"],
            opens=opens,
            closes=closes,
            valid_from=day("2018-05-14"),
            **scope,
        )
    years.announce(
        CalendarDay, day=day("2018-05-15"), name="Frei", trading=False, settlement=True, asset_class="bond"
    )
    patterns = set()
    for when in (
        f"2018-05-{on} {hour:02}:00" for on in (11, 13, 14, 15) for hour in (0, 7, 8, 9, 10, 12, 17, 20, 21)
    ):
        view = status_view_at(at(when))
        answers = tuple(years.answer(when, isin).market_open for isin in isins)
        assert tuple(view["xontro", isin][1] for isin in isins) == answers
        patterns.add(answers)
    assert len(patterns) > 6


def test_beyond_the_stored_years_nothing_trades_until_they_are_extended(years):
    years.list()
    assert status_view_at(at("2019-05-14 10:00"))["xontro", SAP] == ("active", False, False)
    extend_sessions(years.exchange, at("2011-01-03 22:15"))
    assert status_view_at(at("2019-05-14 10:00"))["xontro", SAP] == ("active", True, True)


def test_verify_names_a_changed_session(years):
    TimetableSpan.objects.filter(day=date(2018, 5, 14), timetable__uses__venue__code="xontro").delete()
    assert years.faults() == [
        "the sessions of xontro differ from the journal on 1 day(s), first on 2018-05-14"
    ]


@pytest.mark.postgresql
def test_each_committed_release_is_notified_and_a_preview_is_not(committed):
    with psycopg.connect(database_url(), autocommit=True) as listener:
        listener.execute("LISTEN kursblatt")
        preview(
            [committed.draft(Listing, isin=SAP, name="X", venues=["xontro"], listed_on=timezone.localdate())],
            OPERATOR,
        )
        records = [committed.list(), committed.suspend()]
        heard = [json.loads(note.payload) for note in listener.notifies(timeout=30, stop_after=2)]
    assert heard == [{"exchange": "xdus", "sequence": record.sequence} for record in records]


@pytest.mark.postgresql
def test_the_documented_role_reads_the_views_and_runs_a_gate_and_nothing_else(committed):
    committed.list()
    role = f"engine_{uuid.uuid4().hex}"
    recipe = re.search(r"```sql\n(CREATE ROLE.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL)[1]
    sql(recipe.replace("kursblatt_engine", role).replace("…", "secret"))
    url = re.sub(r"//([^@/]*@)?", f"//{role}:secret@", database_url())
    try:
        with committed.gate(url=url) as gate, psycopg.connect(url, autocommit=True) as engine:
            assert gate.status(SAP).status == "active"
            assert engine.execute("SELECT count(*) FROM trading_status").fetchone() == (2,)
            tables = sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
            assert ("auth_user",) in tables
            for (table,) in tables:
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    engine.execute(f"SELECT 1 FROM {table}")
            engine.execute("SET default_transaction_read_only = off")
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                engine.execute("DELETE FROM gate_records")
    finally:
        sql(f"REVOKE ALL ON ALL TABLES IN SCHEMA public FROM {role}; DROP ROLE {role}")
