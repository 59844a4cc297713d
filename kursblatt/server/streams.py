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
#: How many of the latest events are kept for streams that lag.
RECENT = 100
#: How many events one query reads.
PAGE = 50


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
        self.exchange = exchange
        self.head = head
        self.recent: dict[int, bytes] = {}
        self.heartbeats = 0
        self.listeners = 0
        self.changed = asyncio.Event()

    def publish(self, head: int, events: dict[int, bytes], is_beat: bool) -> None:
        """Take in new events or a heartbeat, and wake the streams that wait."""
        self.head = head
        if is_beat:
            self.heartbeats += 1
        self.recent = {n: event for n, event in (self.recent | events).items() if head - RECENT < n <= head}
        self.changed.set()
        self.changed = asyncio.Event()


class Streams:
    def __init__(self) -> None:
        self._feeds: dict[int, Feed] = {}
        self._open_by_address: Counter[str] = Counter()
        self._follower: threading.Thread | None = None
        self._backlogs = ThreadPoolExecutor(1, "backlog")

    async def serve(self, call: Call, headers: Headers, follow: Follow) -> None:
        """Send events until the client goes away."""
        if (
            self._open_by_address[call.address] >= settings.KURSBLATT_STREAMS_PER_CLIENT
            or self._open_by_address.total() >= MOST_STREAMS
        ):
            raise Problem(429, "Too many streams are open.", {"Retry-After": "10"})
        if self._follower is None:
            self._follower = threading.Thread(
                target=self._follow, args=[asyncio.get_running_loop()], daemon=True
            )
            self._follower.start()
        feed = self._feeds.setdefault(follow.exchange.pk, Feed(follow.exchange, follow.head))
        self._open_by_address[call.address] += 1
        feed.listeners += 1
        try:
            kept = [(name, value) for name, value in headers if name not in (b"content-length", b"etag")]
            await call.start(200, kept)
            await call.while_connected(self._send(call, feed, follow))
        finally:
            # Subtracting a counter drops an address that has reached zero.
            self._open_by_address -= Counter([call.address])
            feed.listeners -= 1
            if not feed.listeners:
                del self._feeds[follow.exchange.pk]

    async def _send(self, call: Call, feed: Feed, follow: Follow) -> None:
        """A heartbeat is sent only when the stream has caught up, and only after the database has answered."""
        sent = follow.after
        # Unlike any count of the feed's, so that the first heartbeat goes out at once.
        heartbeats_seen = -1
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
            elif heartbeats_seen != feed.heartbeats:
                heartbeats_seen = feed.heartbeats
                await call.write(b'event: heartbeat\ndata: {"sequence":%d}\n\n' % head)
            else:
                await feed.changed.wait()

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
        next_beat = time.monotonic() + settings.KURSBLATT_HEARTBEAT_SECONDS
        # The last sequence read for each feed. A feed's own head moves later, on the event loop.
        positions: dict[Feed, int] = {}
        while True:
            is_beat = time.monotonic() >= next_beat
            if is_beat:
                next_beat = time.monotonic() + settings.KURSBLATT_HEARTBEAT_SECONDS
            positions = {feed: positions.get(feed, feed.head) for feed in list(self._feeds.values())}
            for feed in positions:
                head = head_sequence(feed.exchange)
                while positions[feed] < head:
                    events = _events(feed.exchange, positions[feed])
                    positions[feed] = max(events)
                    loop.call_soon_threadsafe(feed.publish, positions[feed], events, False)
                if is_beat:
                    loop.call_soon_threadsafe(feed.publish, positions[feed], {}, True)
            if connection.vendor == "postgresql":
                # The timeout also covers a release between a stream's first query and its joining a feed.
                list(connection.connection.notifies(timeout=0.25, stop_after=1))
            else:
                time.sleep(POLL_SECONDS)
