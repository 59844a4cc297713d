"""A real SMTP server on loopback."""

import email
import email.policy

import pytest
from aiosmtpd.controller import Controller

from tests.support.installation import free_port


class Inbox:
    def __init__(self):
        self.port, self.mails, self.server = free_port(), [], None

    async def handle_DATA(self, _server, _session, envelope):
        self.mails.append(
            (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
        )
        return "250 OK"

    def start(self):
        self.server = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self.server.start()

    def stop(self):
        if self.server:
            self.server.stop()
        self.server = None


@pytest.fixture
def inbox():
    """Not started yet."""
    yield (made := Inbox())
    made.stop()
