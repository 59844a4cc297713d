import pytest

from journal import chain
from kursblatt.editions import render_edition as rendering
from kursblatt.editions import volumes
from kursblatt.editions.models import Annex, Rendition
from kursblatt.editions.verify_pdf import check_pdf
from kursblatt.jobs import runner, tasks
from kursblatt.jobs.models import Job
from tests.support.world import made_up_isin, pdf_pages

FIRST_ANNEX = "/xdus/kursblatt/2018-05-11-anlage-1.pdf"


@pytest.fixture
def edition(xdus, monkeypatch):
    """Closed, with two annex volumes, and not rendered."""
    monkeypatch.setattr(volumes, "MAIN_ROWS", 2)
    monkeypatch.setattr(volumes, "ANNEX_ROWS", 2)
    xdus.load("Datum;ISIN;Name\n" + "".join(f"11.05.2018;{made_up_isin(n)};Muster AG\n" for n in range(3)))
    return xdus.close("2018-05-11")


@pytest.fixture
def rendered(monkeypatch):
    """The HTML of each PDF that is made."""
    pages = []
    to_pdf = rendering.to_pdf

    def recording(html, attached):
        pages.append(html)
        return to_pdf(html, attached)

    monkeypatch.setattr(rendering, "to_pdf", recording)
    return pages


def test_volumes_are_rendered_once_and_published_together(xdus, edition, rendered):
    jobs = list(runner.due_jobs())
    assert [job.task for job in jobs] == ["render-annex", "render-annex", "render-edition"]
    runner.run_job(jobs[0].pk)
    first = bytes(Annex.including_unpublished.get().pdf)
    assert not Rendition.objects.exists()
    assert not edition.annexes.exists()
    assert xdus.get(FIRST_ANNEX).status_code == 404
    assert not check_pdf(first).is_genuine
    assert xdus.faults() == []

    # As after a worker that died between storing the volume and finishing its job.
    rendering.render_annex_job(jobs[0].subject)
    rendering.render_edition(edition)
    assert len(rendered) == 3
    assert not Job.objects.filter(done_at=None).exists()
    assert xdus.get(FIRST_ANNEX).content == first
    assert chain.digest(first) in "".join(pdf_pages(edition.file("pdf"))).replace(" ", "")
    assert xdus.faults() == []


def test_a_failing_volume_holds_back_the_edition(xdus, edition, monkeypatch):
    to_pdf = rendering.to_pdf

    def failing(html, attached):
        if "Anlageband 2</p>" in html:
            raise MemoryError
        return to_pdf(html, attached)

    with monkeypatch.context() as patch:
        patch.setattr(rendering, "to_pdf", failing)
        runner.run_due_jobs("render")
    assert Annex.including_unpublished.get().number == 1
    assert not Rendition.objects.exists()
    rendering.render_edition(edition)
    assert edition.annexes.count() == 2
    assert xdus.faults() == []


def test_an_edition_closed_without_annex_jobs_still_gets_its_volumes(xdus, edition):
    Job.objects.filter(task="render-annex").delete()
    runner.run_due_jobs("render")
    assert edition.annexes.count() == 2
    assert xdus.faults() == []


def test_a_worker_whose_time_is_up_queues_the_rest_of_the_lane(edition, monkeypatch):
    queued = []
    monkeypatch.setattr(runner, "SHIFT_SECONDS", 0)
    monkeypatch.setattr(tasks.work_off, "apply_async", lambda lanes, **_options: queued.extend(lanes))
    tasks.work_off.run("render")
    tasks.work_off.run("mail")
    assert queued == ["render"]
