"""What an operation says when it will not act, or acts with a reservation. No Django."""

from dataclasses import dataclass


class Refusal(Exception):
    """An operation was refused and nothing was stored. The message names the cause."""


class NotAllowed(Refusal):
    """The actor lacks the right to do this."""


class Outdated(Refusal):
    """What the actor acts on has been changed since they saw it."""


class EntryRefusal(Refusal):
    """One of several entries was refused. `position` counts from 0."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True)
class Caution:
    """Something a person should know about a release. It does not stop the release.

    The message is translated. The code stays the same, so programs can tell warnings apart.
    """

    message: str
    code: str
    #: What it is about, such as a venue, where one entry can have several warnings with this code.
    about: str = ""
    #: Whether a release at a set time is stopped by it, unless the approver had confirmed it.
    stops_scheduled: bool = False

    @property
    def key(self) -> str:
        """What an approver's confirmation names."""
        return f"{self.code}:{self.about}" if self.about else self.code


class Unconfirmed(Refusal):
    """The operation has warnings that the person has not confirmed."""

    def __init__(self, message: str, cautions: list[Caution]) -> None:
        super().__init__(message)
        self.cautions = cautions
