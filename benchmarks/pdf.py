"""An edition's render, sealed and stored, beside the same rows as a plain table with the same PDF options."""

import json
import sys
from datetime import date, timedelta
from pathlib import Path

from benchmarks.harness import finish, installation, isin_of, measured, report, seconds

ROWS = 3000
PLAIN = """<html lang="de"><title>Tabelle</title><link rel="stylesheet" href="/static/kursblatt/base.css">
<style>body { font: 8.8pt "Kursblatt Sans" } table { width: 100%%; border-collapse: collapse } td, th { border: .5pt solid }</style>
<table><thead><tr><th>Notierungsaufnahme<th>Name<th>ISIN<th>Xontro<th>Quotrix</thead><tbody>%s</tbody></table>"""


def rows(count):
    return [
        (isin_of(n), f"Muster Holding {n} AG Inhaber-Aktien o.N.", ["xontro", "quotrix"][: 1 + n % 2])
        for n in range(count)
    ]


def render(way, count):
    """In a process of its own, so that its peak memory is the render's."""
    import django

    django.setup()
    from django.utils import timezone

    from journal import chain
    from kursblatt.editions import pdf
    from kursblatt.editions.models import Edition
    from kursblatt.editions.render_edition import render_edition
    from kursblatt.editions.seal import seal

    # Loading the libraries is no part of either time.
    seal(pdf.to_pdf(PLAIN % ""), "Probe")
    if way == "plain":
        cells = (
            f"<tr><td>11.05.2018<td>{name}<td>{isin}<td>X<td>{'X' * (len(venues) - 1)}"
            for isin, name, venues in rows(count)
        )
        # As WeasyPrint is usually called: with the garbage collector left to itself.
        pdf.gc.disable = pdf.gc.collect = lambda *_generation: None
        return seconds(lambda: pdf.to_pdf(PLAIN % "".join(cells)))
    model = Edition.objects.earliest("date")
    (section,) = model.data["sections"]
    section["entries"] = [
        section["entries"][0] | {"isin": isin, "name": name, "venues": venues}
        for isin, name, venues in rows(count)
    ]
    text, day = json.dumps(model.data), date(2018, 5, 11) + timedelta(Edition.objects.count())
    facts = {
        "number": 1,
        "closed_at": timezone.now(),
        "entry_count": count,
        "document": text,
        "document_hash": chain.digest(text),
    }
    edition = Edition.objects.create(exchange=model.exchange, date=day, **facts)
    return seconds(lambda: render_edition(edition))


if len(sys.argv) > 1:
    import os

    os.environ.update(json.loads(sys.argv[4]), DJANGO_SETTINGS_MODULE="kursblatt.settings")
    del sys.modules["kursblatt.settings"]
    Path(sys.argv[3]).write_text(str(render(sys.argv[1], int(sys.argv[2]))))
    sys.exit()

with installation(postgresql=False) as made:
    made.run(
        "import",
        made.write("t.csv", f"Notierungsaufnahme;Name;ISIN\n11.05.2018;X;{isin_of(0)}"),
        "--date",
        "2018-05-11",
        "--release",
    )
    made.run("publish", "--date", "2018-05-11")
    took, home = {}, json.dumps({"KURSBLATT_HOME": str(made.home)})
    for way, count, most in (
        ("plain", ROWS, None),
        ("ours", ROWS, 500),
        ("ours", ROWS // 10, None),
        ("ours", ROWS * 10, 2000),
    ):
        _all, memory = measured(
            made, sys.executable, "-m", "benchmarks.pdf", way, count, made.folder / "took", home
        )
        took[way, count] = float((made.folder / "took").read_text())
        label = f"{count:,} rows as {'a plain table' if way == 'plain' else 'an edition'}"
        report(label, took[way, count], "s")
        report(f"{label}: peak memory", memory, "MB", at_most=most)
report("The edition against the plain table", took["ours", ROWS] / took["plain", ROWS], "times", at_most=0.7)
for count in (ROWS, ROWS * 10):
    report(
        f"{count:,} rows against a tenth of them",
        took["ours", count] / took["ours", count // 10],
        "times",
        at_most=12,
    )
finish()
