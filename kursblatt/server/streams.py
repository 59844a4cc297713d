"""Server-sent events. One thread follows the journal for all the streams of a process."""

import asyncio
import logging
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import close_old_connections, connection

from instruments.status import head_sequence
from journal.channel import CHANNEL, POLL_SECONDS
from journal.models import Exchange
from kursblatt.answers.changes import Follow, changes_after
from kursblatt.common.problems import Problem
from kursblatt.server.call import Call, Headers

logger = logging.getLogger(__name__)

MOST_STREAMS = 4000
#: How many of the latest events are kept for streams that lag, and how many one query reads.
RECENT, PAGE = 100, 50


def _events(exchange: Exchange, after: int) -> dict[int, bytes]:
    return {
        number: f"id: {number}\ndata: {text}\n\n".encode()
        for number, text in changes_after(exchange, after, PAGE)
    }


def _backlog(exchange: Exchange, after: int) -> dict[int, bytes]:
    close_old_connections()
    return _events(exchange, after)


class Feed:
    """One exchange's latest events. Only the event loop changes it."""

    def __init__(self, exchange: Exchange, head: int) -> None:
        self.exchange, self.head = exchange, head
        self.recent: dict[int, bytes] = {}
        self.beats = self.listeners = 0
        self.moved = asyncio.Event()

    def publish(self, head: int, events: dict[int, bytes], is_beat: bool) -> None:
        self.head, self.beats = head, self.beats + is_beat
        self.recent = {n: event for n, event in (self.recent | events).items() if head - RECENT < n <= head}
        self.moved.set()
        self.moved = asyncio.Event()


class Streams:
    def __init__(self) -> None:
        self._feeds: dict[int, Feed] = {}
        self._open: Counter[str] = Counter()
        self._follower: threading.Thread | None = None
        self._backlogs = ThreadPoolExecutor(1, "backlog")

    async def serve(self, call: Call, headers: Headers, follow: Follow) -> None:
        if (
            self._open[call.address] >= settings.KURSBLATT_STREAMS_PER_CLIENT
            or self._open.total() >= MOST_STREAMS
        ):
            raise Problem(429, "Too many streams are open.", {"Retry-After": "10"})
        if self._follower is None:
            self._follower = threading.Thread(
                target=self._follow, args=[asyncio.get_running_loop()], daemon=True
            )
            self._follower.start()
        feed = self._feeds.setdefault(follow.exchange.pk, Feed(follow.exchange, follow.head))
        self._open[call.address] += 1
        feed.listeners += 1
        try:
            await call.start(
                200, [header for header in headers if header[0] not in (b"content-length", b"etag")]
            )
            await call.while_connected(self._send(call, feed, follow))
        finally:
            self._open -= Counter([call.address])
            feed.listeners -= 1
            if not feed.listeners:
                del self._feeds[follow.exchange.pk]

    async def _send(self, call: Call, feed: Feed, follow: Follow) -> None:
        """A heartbeat is sent only when the stream has caught up, and only after the database has answered."""
        sent, beats = follow.after, -1
        await call.write(b"retry: 1000\n\n")
        while True:
            head = max(feed.head, follow.head)
            if event := feed.recent.get(sent + 1):
                sent += 1
                await call.write(event)
            elif sent < head:
                try:
                    events = await asyncio.get_running_loop().run_in_executor(
                        self._backlogs, _backlog, feed.exchange, sent
                    )
                except DatabaseError:
                    events = {}
                await call.write(b"".join(events.values()), more=bool(events))
                if not events:
                    return
                sent = max(events)
            elif beats != feed.beats:
                beats = feed.beats
                await call.write(b'event: heartbeat\ndata: {"sequence":%d}\n\n' % head)
            else:
                await feed.moved.wait()

    def _follow(self, loop: asyncio.AbstractEventLoop) -> None:
        while not loop.is_closed():
            try:
                self._listen(loop)
            except Exception as error:
                logger.warning("The streams have lost the database: %s", error)
                connection.close()
                time.sleep(1)

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(f"LISTEN {CHANNEL}")
        next_beat, read = time.monotonic() + settings.KURSBLATT_HEARTBEAT_SECONDS, dict[Feed, int]()
        while True:
            if is_beat := time.monotonic() >= next_beat:
                next_beat = time.monotonic() + settings.KURSBLATT_HEARTBEAT_SECONDS
            read = {feed: read.get(feed, feed.head) for feed in list(self._feeds.values())}
            for feed in read:
                head = head_sequence(feed.exchange)
                while read[feed] < head:
                    events = _events(feed.exchange, read[feed])
                    read[feed] = max(events)
                    loop.call_soon_threadsafe(feed.publish, read[feed], events, False)
                if is_beat:
                    loop.call_soon_threadsafe(feed.publish, read[feed], {}, True)
            if connection.vendor == "postgresql":
                # The timeout also covers a release between a stream's first look and its joining a feed.
                list(connection.connection.notifies(timeout=0.25, stop_after=1))
            else:
                time.sleep(POLL_SECONDS)
