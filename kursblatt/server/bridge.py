"""Run Django's WSGI handler in pools of long-lived threads.

Django's own ASGI handler starts a thread, and so a database connection, for each request. An adapter such as
a2wsgi keeps a thread for as long as a client takes to send or to read. Here no thread waits for a client: the event
loop receives the whole body first, and fetches a streamed response chunk by chunk.
"""

import asyncio
import re
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.db import close_old_connections

from kursblatt.common.problems import Problem
from kursblatt.server.call import Call, Headers, encode_headers

#: A request body of more bytes goes to a temporary file.
IN_MEMORY = 1_000_000
#: A larger body, in bytes, is kept out of the threads for halts.
LARGEST_HALT = 10_000
_HALT_PATHS = re.compile(r"/api/v1/[^/]+/announcements|/admin/[^/]+/suspend/")


@dataclass
class Reply:
    """What Django has answered."""

    environ: dict[str, Any]
    status: int = 500
    headers: Headers = field(default_factory=list)
    body: bytes = b""
    #: Django's response, where it is streamed and so still open.
    streamed: Any = None


class Bridge:
    def __init__(self, application: Any) -> None:
        self.application = application
        # Separate pools, so that writers who queue for the journal, or long downloads, hold up no reader.
        self.readers = ThreadPoolExecutor(6, "reader")
        self.writers = ThreadPoolExecutor(4, "writer")
        # Long approvals and imports can take all writers' threads, and a halt must not queue behind them.
        self.halts = ThreadPoolExecutor(2, "halt")
        self.downloads = ThreadPoolExecutor(1, "download")

    async def call_django(self, call: Call, largest: int) -> Reply | None:
        """Receive a body of at most `largest` bytes, then run Django. None if the client left before that."""
        too_large = Problem(413, f"The request is larger than {largest:,} bytes.")
        declared = call.header(b"content-length")
        if declared.isdecimal() and int(declared[:20]) > largest:
            raise too_large
        with SpooledTemporaryFile(IN_MEMORY) as body:
            more = True
            while more:
                message = await call.receive()
                if message["type"] == "http.disconnect":
                    return None
                body.write(message.get("body", b""))
                more = message.get("more_body", False)
                if body.tell() > largest:
                    raise too_large
            threads = self._threads_for(call, body.tell())
            environ = _environ(call, body)
            return await asyncio.get_running_loop().run_in_executor(threads, self._run, environ)

    def _threads_for(self, call: Call, size: int) -> ThreadPoolExecutor:
        may_be_halt = size <= LARGEST_HALT and _HALT_PATHS.fullmatch(call.path)
        if may_be_halt and not (call.is_api and call.is_reading):
            return self.halts
        return self.readers if call.is_reading else self.writers

    def _run(self, environ: dict[str, Any]) -> Reply:
        reply = Reply(environ)

        def start_response(status: str, headers: list[tuple[str, str]]) -> None:
            reply.status = int(status[:3])
            reply.headers = encode_headers(headers)

        response = self.application(environ, start_response)
        wants_body = environ["REQUEST_METHOD"] != "HEAD"
        # A static file has a length. It must not queue behind the long downloads, which have none.
        if response.streaming and wants_body and not response.has_header("Content-Length"):
            reply.streamed = response
            close_old_connections()
        else:
            reply.body = b"".join(response) if wants_body else b""
            response.close()
        return reply

    async def send_reply(self, call: Call, reply: Reply) -> None:
        if reply.streamed is None:
            await call.answer(reply.status, reply.headers, reply.body)
            return
        await call.start(reply.status, reply.headers)
        try:
            await call.while_connected(self._send_chunks(call, iter(reply.streamed)))
        finally:
            self.downloads.submit(reply.streamed.close)

    async def _send_chunks(self, call: Call, chunks: Iterator[bytes]) -> None:
        loop = asyncio.get_running_loop()
        while (chunk := await loop.run_in_executor(self.downloads, next, chunks, None)) is not None:
            await call.write(chunk)
        await call.write(b"", more=False)


def _environ(call: Call, body: IO[bytes]) -> dict[str, Any]:
    scope = call.scope
    length = body.tell()
    body.seek(0)
    # A name with an underscore could pass for another header, once both are spelled as WSGI spells them.
    headers = {
        f"HTTP_{name.decode('latin-1').upper().replace('-', '_')}": value.decode("latin-1")
        for name, value in call.headers.items()
        if b"_" not in name
    }
    return headers | {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": call.path.encode().decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "CONTENT_TYPE": call.header(b"content-type"),
        "CONTENT_LENGTH": str(length),
        "REMOTE_ADDR": call.address,
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "wsgi.url_scheme": call.scheme,
        "wsgi.input": body,
        "wsgi.errors": sys.stderr,
    }
