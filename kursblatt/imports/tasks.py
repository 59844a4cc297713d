from kursblatt.imports.uploads import import_job
from kursblatt.jobs.running import register_job

register_job("import", "import", import_job)
