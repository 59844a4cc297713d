from kursblatt.imports.uploads import import_job
from kursblatt.jobs.runner import register_job

register_job("import", "import", import_job)
