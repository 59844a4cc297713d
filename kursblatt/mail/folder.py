"""Where no SMTP server is set, each mail becomes a file in the data folder."""

from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

from kursblatt.common import environment


class FolderBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = environment.make_home() / "mail"
        folder.mkdir(exist_ok=True)
        for email in email_messages:
            message = email.message()
            name = str(message["Message-ID"]).strip("<").partition("@")[0]
            environment.write_once(folder / f"{name}.eml", message.as_bytes())
        return len(email_messages)
