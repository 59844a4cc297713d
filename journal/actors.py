"""Who acts, what they may do, and the trace they leave."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from journal.errors import NotAllowed
from journal.models import Announcement, AuditEvent, Exchange


@dataclass(frozen=True)
class Actor:
    """A person at the desk, or, without `user`, a process that the operator runs and that may do anything."""

    name: str
    user: Any = None

    @classmethod
    def of(cls, user: Any) -> "Actor":
        return cls(user.get_username(), user)

    def require(self, permission: str) -> None:
        if self.user is not None and not self.user.has_perm(permission):
            raise NotAllowed(_("You do not have the right to do this."))

    def log(
        self, action: str, exchange: Exchange | None, detail: str = "", entry: Announcement | None = None
    ) -> None:
        AuditEvent.objects.create(
            exchange=exchange,
            actor=self.name,
            action=action,
            announcement_number=entry.pk if entry else None,
            detail=detail,
        )


# The brackets keep these apart from any user name.
OPERATOR = Actor("(operator)")
SCHEDULER = Actor("(scheduler)")
