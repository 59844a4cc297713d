"""Start, restart and end the processes that `serve` runs."""

import ctypes
import logging
import signal
import subprocess
import sys
import time

logger = logging.getLogger(__name__)

STOP_SECONDS = 5
#: From one start to the next, so that a child that cannot start does not take the processor.
RESTART_SECONDS = 10
PR_SET_PDEATHSIG = 1


def _end_with_parent() -> None:
    """If `serve` is killed outright, its children must not keep the port. Only Linux offers this."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


class Child:
    """A Python module in a process of its own. It starts at once."""

    def __init__(self, name: str, module: tuple[str, ...], environment: dict[str, str]) -> None:
        self.name = name
        self.command = [sys.executable, "-m", *module]
        self.environment = environment
        self._start()

    def _start(self) -> None:
        self.started_at = time.monotonic()
        self.process = subprocess.Popen(self.command, env=self.environment, preexec_fn=_end_with_parent)

    def keep_running(self) -> None:
        """Start the process again if it has ended."""
        status = self.process.poll()
        if status is None or time.monotonic() < self.started_at + RESTART_SECONDS:
            return
        logger.error("The %s ended with status %s, and is started again.", self.name, status)
        try:
            self._start()
        except OSError as error:
            logger.error("The %s cannot be started: %s", self.name, error)


def stop_all(children: list[Child]) -> None:
    """Ask each to end, and kill those that have not after `STOP_SECONDS`."""
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + STOP_SECONDS
    for child in children:
        try:
            child.process.wait(max(0.1, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.process.kill()
