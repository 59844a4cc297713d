"""The status route at speed: requests that arrive together share one look at the database.

Nothing is cached across a release. Each look begins after the last of its requests has arrived.
"""

import asyncio
import contextlib
import logging
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

from django.db import connection
from django.utils import timezone

from calendar_app.calendar import Calendar
from calendar_app.loader import load_calendar
from instruments.status import head_sequence, statuses
from journal.errors import Refusal
from journal.models import Venue
from journal.securities import read_isin
from kursblatt.answers.status import encode, status_etag, status_json
from kursblatt.server.call import Call

logger = logging.getLogger(__name__)

#: Exchange, venue and ISIN.
Question = tuple[str, str, str]
#: ETag and body.
Answer = tuple[bytes, bytes]

_HEADERS = (
    (b"content-type", b"application/json"),
    (b"cache-control", b"no-cache"),
    (b"x-content-type-options", b"nosniff"),
)


class Lookups:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "lookup")
        self._waiting: list[tuple[Question, asyncio.Future[Answer | None]]] = []
        self._work: asyncio.Task[None] | None = None
        self._venues: dict[tuple[str, str], Venue] = {}
        self._calendars: dict[int, tuple[int, Calendar]] = {}

    async def answer(self, call: Call, exchange: str, venue: str, isin: str) -> bool:
        """False, with nothing sent, if the question is faulty or the database fails."""
        future: asyncio.Future[Answer | None] = asyncio.get_running_loop().create_future()
        self._waiting.append(((exchange, venue, isin), future))
        if self._work is None or self._work.done():
            self._work = asyncio.ensure_future(self._work_off())
        if (found := await future) is None:
            return False
        etag, body = found
        if etag[2:] in call.headers.get(b"if-none-match", b""):
            await call.answer(304, [*_HEADERS, (b"etag", etag)])
        else:
            await call.answer(200, [*_HEADERS, (b"etag", etag), (b"content-length", b"%d" % len(body))], body)
        return True

    async def _work_off(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting, []
            questions = {question for question, _future in batch}
            answers = await asyncio.get_running_loop().run_in_executor(self._thread, self._look, questions)
            for question, future in batch:
                if not future.done():
                    future.set_result(answers.get(question))

    def _look(self, questions: set[Question]) -> dict[Question, Answer]:
        asked = defaultdict(list)
        for exchange, venue, isin in questions:
            asked[exchange, venue].append(isin)
        try:
            return {
                (*place, isin): answer
                for place, isins in asked.items()
                for isin, answer in self._answers(place, isins).items()
            }
        except Exception as error:
            logger.warning("A status look-up failed: %s", error)
            connection.close()
            return {}

    def _answers(self, place: tuple[str, str], isins: list[str]) -> dict[str, Answer]:
        venues = Venue.objects
        venue = self._venues.get(place) or venues.filter(exchange__code=place[0], code=place[1]).first()
        if venue is None:
            return {}
        self._venues[place], exchange = venue, venue.exchange
        head = head_sequence(exchange)
        if self._calendars.get(exchange.pk, (None,))[0] != head:
            self._calendars[exchange.pk] = head, load_calendar(exchange, head)
        answers, zone = {}, exchange.zone
        for isin, status in statuses(
            venue, isins, timezone.now(), self._calendars[exchange.pk][1], head
        ).items():
            with contextlib.suppress(Refusal):
                # What an announcement names has been checked when it was released.
                if status.announcement or read_isin(isin):
                    answers[isin] = status_etag(status).encode(), encode(status_json(status, zone)).encode()
        return answers
