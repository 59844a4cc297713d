from kursblatt.celery import app
from kursblatt.jobs import running

BATCH = 100


@app.task
def sweep() -> None:
    for job_id in running.due_jobs().values_list("pk", flat=True)[:BATCH]:
        run_job.apply_async([job_id], expires=60)


@app.task
def run_job(job_id: int) -> None:
    running.run_job(job_id)
