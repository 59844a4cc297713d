"""Celery's broker where there is no Redis: a folder with one file for each message.

Kombu's own file transport shows a file before it has written it, and a worker that reads it then crashes.
"""

import logging
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils import json

logger = logging.getLogger(__name__)


class Channel(virtual.Channel):
    @property
    def folder(self) -> Path:
        return Path(self.connection.client.transport_options["folder"])

    def _waiting(self, queue: str) -> list[Path]:
        return sorted(self.folder.glob(f"*.{queue}.msg"))

    def _put(self, queue: str, message: dict[str, Any], **_options: Any) -> None:
        self.folder.mkdir(exist_ok=True)
        part = self.folder / f"{time.time_ns()}-{uuid.uuid4().hex}.part"
        try:
            part.write_text(json.dumps(message))
            part.rename(part.with_suffix(f".{queue}.msg"))
        finally:
            part.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in self._waiting(queue):
            try:
                content = path.read_bytes()
                # Of several workers, the one that removes the file has the message.
                path.unlink()
                return json.loads(content)
            except FileNotFoundError:
                continue
            except ValueError:
                # A power cut can leave such a file. Messages only wake workers, so losing one is harmless.
                logger.warning("Dropped the damaged message %s", path.name)
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._waiting(queue))

    def _purge(self, queue: str) -> int:
        waiting = self._waiting(queue)
        for path in waiting:
            path.unlink(missing_ok=True)
        return len(waiting)


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "folder"
    polling_interval = 0.2
