"""The SQL view repeats "tradable" and "market open". It must agree with Python and the gate in every case."""

from datetime import timedelta
from itertools import product

from calendar_app.calendar import Subject
from calendar_app.loader import load_calendar
from calendar_app.models import TradingHours
from instruments import timeline
from instruments.status import head_sequence, statuses
from tests.support.installation import wait_for
from tests.support.views import status_view_at
from tests.support.world import SAP, World, at, day, made_up_isin

MONDAY = "2018-05-14"
INSTANT = timedelta(microseconds=1)

#: With hours of its own, without, and unknown.
ASSET_CLASSES = ("Anleihe", "Aktie", "")
SEGMENTS = ("freiverkehr", "regulated", "")

#: Venue, ISIN, asset class and segment are open or closed in all 16 combinations. A scope has one session
#: a day, so the hour sets venue and ISIN, and the day sets asset class and segment.
OWN_HOURS = {"opens": "14:00", "closes": "22:00"}
HOURS_OF_DAY = ("07:00", "10:00", "15:00", "21:00")
OPEN = {"opens": "06:00", "closes": "23:00"}
CLOSED = {"opens": "01:00", "closes": "02:00"}
DAYS = dict(
    zip((f"2018-05-{number}" for number in range(14, 18)), product((OPEN, CLOSED), repeat=2), strict=True)
)


def announce_hours(world, on, **fields):
    world.announce(TradingHours, venues=["xontro"], valid_from=day(on), **fields)


def add_instruments(world):
    """One for each status, class and segment, with and without hours of its own."""
    cases = list(product(timeline.STATUSES, ASSET_CLASSES, SEGMENTS, (True, False)))
    instruments = {made_up_isin(number): case for number, case in enumerate(cases)}
    world.load("ISIN;Name;Art\n" + "\n".join(f"{isin};X;{case[1]}" for isin, case in instruments.items()))
    for isin, (status, _asset_class, segment, _has_own_hours) in instruments.items():
        listed_on = "2019-01-02" if status == timeline.NOT_LISTED else "2018-01-02"
        world.list(listed_on, isin, segment=segment, venues=["xontro"])
        if status == timeline.SUSPENDED:
            world.suspend("2018-03-01 09:00", isin, venues=["xontro"])
        elif status == timeline.DELISTED:
            world.delist("2018-03-01", isin, venues=["xontro"])
    return instruments


def test_view_python_and_gate_agree_on_all_combinations(transactional_db, settings):
    settings.SESSIONS_FIRST_YEAR = 2018
    settings.SESSIONS_YEARS_AHEAD = 0
    world = World("xdus")
    instruments = add_instruments(world)
    with_own_hours = [isin for isin, case in instruments.items() if case[3]]
    for isin in with_own_hours:
        announce_hours(world, MONDAY, isin=isin, **OWN_HOURS)
    for on, (class_hours, segment_hours) in DAYS.items():
        announce_hours(world, on, asset_class="bond", **class_hours)
        announce_hours(world, on, segment="freiverkehr", **segment_hours)

    venue = world.exchange.venue("xontro")
    calendar = load_calendar(world.exchange)
    head = head_sequence(world.exchange)
    moments = [at(f"{on} {hour}") for on in DAYS for hour in HOURS_OF_DAY]
    scopes = (
        None,
        Subject(SAP, "bond", "regulated"),
        Subject(SAP, "share", "freiverkehr"),
        Subject(with_own_hours[0], "", ""),
    )
    assert (
        len({tuple(calendar.is_open("xontro", moment, scope) for scope in scopes) for moment in moments})
        == 16
    )
    for sessions in calendar.scoped_sessions("xontro", day(MONDAY)).values():
        moments += [moment for edge in sessions[0] for moment in (edge - INSTANT, edge)]

    seen = set()
    with world.gate(max_age=60) as gate:
        wait_for(lambda: gate.is_current)
        for moment in sorted(set(moments)):
            view = status_view_at(moment)
            for isin, status in statuses(venue, instruments, moment, calendar, head).items():
                answer = (status.status, status.market_open, status.tradable)
                assert view["xontro", isin] == answer, (instruments[isin], moment)
                assert gate.check_order(isin, at=moment).allowed == status.tradable
                seen.add(answer)
    assert seen == {
        (status, is_open, (status, is_open) == ("active", True))
        for status, is_open in product(timeline.STATUSES, (True, False))
    }
