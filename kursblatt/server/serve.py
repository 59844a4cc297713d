"""Run the web server and, without Redis, the worker and the scheduler, as children of one process."""

import contextlib
import os
import resource
import signal
import socket
import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import NoReturn

from django.conf import settings
from django.db import connections

from journal.errors import Refusal
from kursblatt.server.processes import Child, end

CELERY = ("celery", "--quiet", "--app", "kursblatt.celery")
WORKER = (
    *CELERY,
    "worker",
    "--concurrency",
    # One for each lane of jobs, and one that stays free for the clock.
    "4",
    "--without-gossip",
    "--without-mingle",
    "--without-heartbeat",
)
BEAT = (*CELERY, "beat")
#: Each open stream is a file, and the usual limit is 1,024.
OPEN_FILES = 16_384


def check_port(host: str, port: int) -> None:
    """The server shares its port among its workers, so it would not notice that another one has it."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise Refusal(
            f"Cannot listen on {host}, port {port}: {str(error).rstrip('.')}. Choose another with --port."
        ) from error


def _web(host: str, port: int, workers: int) -> tuple[str, ...]:
    # Each open stream is a connection, so the server must accept more than the streams' own limit.
    options = (
        "--interface",
        "asginl",
        "--no-ws",
        "--backpressure",
        "8192",
        "--log-level",
        "error",
        "--workers-kill-timeout",
        "3",
        "--respawn-failed-workers",
    )
    return (
        "granian",
        *options,
        "--host",
        host,
        "--port",
        str(port),
        "--workers",
        str(workers),
        "kursblatt.asgi:application",
    )


def _answers(host: str, port: int) -> bool:
    with contextlib.suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False


def _environment() -> dict[str, str]:
    paths = filter(None, [str(settings.PACKAGE.parent), os.environ.get("PYTHONPATH")])
    return os.environ | {"KURSBLATT_HOME": str(settings.KURSBLATT_HOME), "PYTHONPATH": os.pathsep.join(paths)}


def become(command: tuple[str, ...]) -> NoReturn:
    connections.close_all()
    os.execve(sys.executable, [sys.executable, "-m", *command], _environment())


def serve(host: str, port: int, workers: int, on_ready: Callable[[str], None]) -> None:
    """Returns after SIGINT or SIGTERM, and raises `Refusal` if the web server ends.

    Status must be read and released whatever becomes of worker and scheduler, so these are only started again.
    """
    check_port(host, port)
    host = host if ":" in host else socket.gethostbyname(host)
    connections.close_all()
    stopping: list[int] = []

    def stop(number: int, _frame: FrameType | None) -> None:
        stopping.append(number)

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, stop)
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"[{shown}]" if ":" in shown else shown
    environment = _environment() | {"KURSBLATT_HOSTS": " ".join([*settings.ALLOWED_HOSTS, address])}
    if not (settings.KURSBLATT_PROXIES or settings.KURSBLATT_URL):
        # Nothing stands in front, so the address that is printed must work without HTTPS.
        environment["KURSBLATT_PLAIN_HOSTS"] = " ".join([*settings.KURSBLATT_PLAIN_HOSTS, address])
    _soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES if hard < 0 else min(hard, OPEN_FILES), hard))
    web = Child("web server", _web(host, port, workers), environment)
    helpers = (
        []
        if settings.REDIS_URL
        else [Child("worker", WORKER, environment), Child("scheduler", BEAT, environment)]
    )
    try:
        ready = False
        while not stopping:
            if (status := web.process.poll()) is not None and not stopping:
                raise Refusal(f"The web server ended with status {status}.")
            for helper in helpers:
                helper.keep_running()
            if not ready and (ready := _answers(shown, port)):
                on_ready(f"http://{address}:{port}")
            time.sleep(0.1)
    finally:
        end([web, *helpers])
