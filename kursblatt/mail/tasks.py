from kursblatt.jobs.running import register_job
from kursblatt.mail.sending import send_job

register_job("mail", "mail", send_job)
