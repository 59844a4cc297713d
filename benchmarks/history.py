"""Work that must not grow faster than the history behind it.

Arguments: `hours`, `verify`, a database, `quick`.
"""

import statistics
from datetime import UTC, datetime, timedelta

from benchmarks.harness import (
    IS_QUICK,
    chosen,
    copy_of,
    django_process,
    installation,
    isin_of,
    on_each_database,
    release_hours,
    report,
    seconds,
)

ROUNDS = 1 if IS_QUICK else 5
OWN_HOURS = 10
FEW = 20 if IS_QUICK else 100
MANY = FEW * 10
FIRST_HALT = datetime(2018, 2, 1, 10, tzinfo=UTC)


def own_hours(stocked):
    """Each round has a fresh copy, where ten instruments get hours of their own, one after another."""
    rounds = []
    for _ in range(ROUNDS):
        with copy_of(stocked) as made, django_process(made) as call:
            # The venue's hours warm the process up, which would make the first release look slow.
            call(release_hours)
            rounds.append([call(release_hours, isin_of(number), 17) for number in range(OWN_HOURS)])
    first = statistics.median(times[0] for times in rounds)
    tenth = statistics.median(times[-1] for times in rounds)
    report("The first release of an instrument's own hours", first * 1000, "ms")
    report("The tenth against the first", tenth / first, "times", at_most=2)


def suspend_daily(count):
    """One instrument, for an hour on each of so many days."""
    from instruments.models import Suspension
    from journal.actions.draft import save_draft
    from journal.actions.release import release
    from journal.actors import OPERATOR
    from journal.models import Exchange

    exchange = Exchange.objects.get()
    for number in range(count):
        starts_at = FIRST_HALT + timedelta(days=number)
        halt = Suspension(
            exchange=exchange,
            isin=isin_of(0),
            venues=["xontro"],
            starts_at=starts_at,
            resumes_at=starts_at + timedelta(hours=1),
        )
        release([save_draft(halt, OPERATOR)], OPERATOR)


def time_verify():
    from journal.actions.verify import verify_journal
    from journal.models import Exchange

    faults = []
    took = seconds(lambda: faults.extend(verify_journal(Exchange.objects.get())))
    assert not faults, faults
    return took


def verify(stocked):
    """Two copies are verified in turns, after one turn that does not count."""
    with (
        copy_of(stocked) as short,
        copy_of(stocked) as long,
        django_process(short) as call_short,
        django_process(long) as call_long,
    ):
        call_short(time_verify)
        report("verify before any suspension", call_short(time_verify) * 1000, "ms")
        call_short(suspend_daily, FEW)
        call_long(suspend_daily, MANY)
        turns = [(call_short(time_verify), call_long(time_verify)) for _ in range(1 + ROUNDS)]
    few, many = map(statistics.median, zip(*turns[1:], strict=True))
    report(f"verify with {FEW:,} suspensions of one instrument", few * 1000, "ms")
    report(f"verify with {MANY:,} against that", many / few, "times", at_most=12)


PARTS = {"hours": own_hours, "verify": verify}


def benchmark(postgresql):
    with installation(postgresql=postgresql) as stocked:
        stocked.stock(map(isin_of, range(OWN_HOURS)))
        for name in chosen(PARTS):
            PARTS[name](stocked)


if __name__ == "__main__":
    on_each_database(benchmark, PARTS)
