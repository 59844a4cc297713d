import sys

import pytest

from tests.support.installation import wait_for
from tests.support.world import made_up_isin

#: Renders the edition in volumes of two rows, and prints a line for each annex volume that it makes itself.
RENDER = """
import time
import django
django.setup()
from kursblatt.editions import render_edition as rendering, volumes
from kursblatt.editions.close_edition import close_edition
from journal.actors import OPERATOR
from journal.models import Exchange
from datetime import date

volumes.MAIN_ROWS = volumes.ANNEX_ROWS = 2
to_pdf = rendering.to_pdf

def reporting(html, attached):
    if attached is None:
        print("rendering an annex", flush=True)
        time.sleep({pause})
    return to_pdf(html, attached)

rendering.to_pdf = reporting
rendering.render_edition(close_edition(Exchange.objects.get(), date(2018, 5, 11), OPERATOR))
"""


def import_arguments(installed, count):
    rows = "".join(f"11.05.2018;{made_up_isin(number)};Muster AG\n" for number in range(count))
    table = installed.write("table.csv", "Datum;ISIN;Name\n" + rows)
    return "import", table, "--date", "2018-05-11", "--release"


@pytest.mark.once
def test_a_worker_without_a_scheduler_finishes_a_killed_import(installed):
    released = "journal_record WHERE kind = 'evening-suspensions'"
    process = installed.start(*import_arguments(installed, 1500))
    wait_for(lambda: installed.count(released))
    installed.kill(process)
    assert installed.count(released) < 1500
    installed.start_worker()
    wait_for(lambda: not installed.count("journal_batch"))
    assert installed.count(released) == 1500


def test_processes_share_the_annex_volumes_of_one_that_was_killed(installed):
    installed.run(*import_arguments(installed, 5))
    installed.env["DJANGO_SETTINGS_MODULE"] = "kursblatt.settings"

    def start_render(pause):
        return installed.spawn(sys.executable, "-c", RENDER.format(pause=pause))

    stuck = start_render(pause=600)
    wait_for(lambda: "rendering an annex" in installed.log)
    others = [start_render(pause=0), start_render(pause=0)]
    installed.kill(stuck)
    assert [process.wait(timeout=200) for process in others] == [0, 0]
    # The one that was interrupted, and then each of the three once.
    assert installed.log.count("rendering an annex") == 1 + 3
    assert installed.count("editions_annex") == 3
    assert installed.count("editions_rendition") == 1
    assert installed.count("jobs_job WHERE done_at IS NULL") == 0
