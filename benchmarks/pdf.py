"""An edition's render, sealed and stored, beside the same cells as a plain table.

Both go through `to_pdf`, so they have the same PDF options and the same garbage collector. A larger edition
is then rendered in annex volumes, by one Celery worker and by two.
"""

import json
import resource
import time
from datetime import date, timedelta

from benchmarks.harness import IS_QUICK, django_process, finish, installation, isin_of, report, seconds
from tests.support.installation import wait_for

#: As many as one annex volume holds.
ROWS = 600 if IS_QUICK else 3000
#: Four annex volumes, or two in a quick run.
ANNEXED_ROWS = 4002 if IS_QUICK else 12_000
FIRST_DAY = date(2018, 5, 11)
PLAIN = """<html lang="de"><title>Tabelle</title><link rel="stylesheet" href="/static/kursblatt/base.css">
<style>body { font: 8.8pt "Kursblatt Sans" } table { width: 100%%; border-collapse: collapse } td, th { border: .5pt solid }</style>
<table><thead><tr><th>Notierungsaufnahme<th>Name<th>ISIN<th>Handelssystem</thead><tbody>%s</tbody></table>"""


def rows(count):
    return [
        (isin_of(n), f"Muster Holding {n} AG Inhaber-Aktien o.N.", ["xontro", "quotrix"][: 1 + n % 2])
        for n in range(count)
    ]


def create_edition(count, has_jobs=False):
    """A closed edition of `count` listings, modelled on the first one."""
    from django.db import transaction
    from django.utils import timezone

    from journal import chain
    from kursblatt.editions.models import Edition
    from kursblatt.editions.render_edition import queue_render

    first = Edition.objects.earliest("date")
    document = first.data
    (section,) = document["sections"]
    section["entries"] = [
        section["entries"][0] | {"isin": isin, "name": name, "venues": venues}
        for isin, name, venues in rows(count)
    ]
    text = json.dumps(document)
    with transaction.atomic():
        edition = Edition.objects.create(
            exchange=first.exchange,
            date=FIRST_DAY + timedelta(Edition.objects.count()),
            number=1,
            closed_at=timezone.now(),
            entry_count=count,
            document=text,
            document_hash=chain.digest(text),
        )
        if has_jobs:
            queue_render(edition, document)
    return edition


def queue_edition(count):
    create_edition(count, has_jobs=True)


def measure(work):
    """The seconds and the CPU seconds of `work`, and this process's peak memory in MB."""
    from kursblatt.editions.pdf import to_pdf
    from kursblatt.editions.seal import seal

    # Loading the libraries is no part of the time.
    seal(to_pdf(PLAIN % ""), "Probe")
    cpu_before = time.process_time()
    elapsed = seconds(work)
    cpu = time.process_time() - cpu_before
    return elapsed, cpu, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def render_plain_table(count):
    from kursblatt.editions.pdf import to_pdf

    cells = "".join(
        f"<tr><td>11.05.2018<td>{name}<td>{isin}<td>{', '.join(venues).title()}"
        for isin, name, venues in rows(count)
    )
    return measure(lambda: to_pdf(PLAIN % cells))


def render_as_edition(count):
    from kursblatt.editions.render_edition import render_edition

    edition = create_edition(count)
    return measure(lambda: render_edition(edition))


def time_render(made, label, render, count, most_memory=None):
    """In a process of its own, so that the peak memory is the render's. Gives the seconds and CPU seconds."""
    with django_process(made) as call:
        elapsed, cpu, memory = call(render, count)
    report(f"{count:,} rows as {label}", elapsed, "s")
    report(f"{count:,} rows as {label}: peak memory", memory, "MB", at_most=most_memory)
    return elapsed, cpu


def time_workers(made, worker_count):
    """The seconds from an edition's close until running workers have published it."""
    alive_files = [made.folder / f"alive-{worker_count}-{n}" for n in range(worker_count)]
    processes = []
    for path in alive_files:
        made.env["KURSBLATT_ALIVE_FILE"] = str(path)
        processes.append(made.start_worker())
    del made.env["KURSBLATT_ALIVE_FILE"]
    processes.append(made.start_beat())
    published = made.count("editions_rendition")
    with django_process(made) as call:
        wait_for(lambda: all(path.exists() for path in alive_files))
        call(queue_edition, ANNEXED_ROWS)
        elapsed = seconds(lambda: wait_for(lambda: made.count("editions_rendition") > published, 900))
    for process in processes:
        made.kill(process)
    return elapsed


def main():
    with installation(postgresql=False) as made:
        table = made.write("t.csv", f"Notierungsaufnahme;Name;ISIN\n11.05.2018;X;{isin_of(0)}")
        made.run("import", table, "--date", FIRST_DAY, "--release")
        made.run("publish", "--date", FIRST_DAY)

        plain, plain_cpu = time_render(made, "a plain table", render_plain_table, ROWS)
        ours, ours_cpu = time_render(made, "an edition", render_as_edition, ROWS, most_memory=500)
        report("The edition against the plain table", ours / plain, "times", at_most=0.6)
        report("The same in CPU time", ours_cpu / plain_cpu, "times")
        tenth, _cpu = time_render(made, "an edition", render_as_edition, ROWS // 10)
        report(f"{ROWS:,} rows against a tenth of them", ours / tenth, "times", at_most=12)

        # One plain table of all these rows would need gigabytes, so its time is scaled up from the one above.
        plain_scaled = plain * ANNEXED_ROWS / ROWS
        for worker_count, label, target in ((1, "one worker", None), (2, "two workers", 0.6)):
            elapsed = time_workers(made, worker_count)
            report(f"{ANNEXED_ROWS:,} rows as annex volumes, {label}", elapsed, "s")
            report(
                f"Per row against the plain table, {label}", elapsed / plain_scaled, "times", at_most=target
            )
    finish()


if __name__ == "__main__":
    main()
