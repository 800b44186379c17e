"""Passing a view's questions to its service. Anyone may ask, so they are rationed."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from starlette.exceptions import HTTPException

from keelwatch_contracts.base import Message, Request
from keelwatch_runtime.bus import Bus, encode

MOST_WAITING = 8
_REST_REAL_S = 0.02
_PATIENCE_REAL_S = 10.0


class Question:
    """Its service gets one at a time, with a rest after each, however many browsers ask."""

    def __init__(self, bus: Bus, request: Request[Any, Any]) -> None:
        self.request, self._bus = request, bus
        self._waiting = 0
        self._turn = asyncio.Lock()

    @asynccontextmanager
    async def place_in_line(self) -> AsyncIterator[None]:
        """Taken before the body is read, so that one too many costs nothing."""
        if self._waiting >= MOST_WAITING:
            raise HTTPException(429, "the server has too many questions. Try again.")
        self._waiting += 1
        try:
            async with asyncio.timeout(_PATIENCE_REAL_S):
                yield
        except TimeoutError as error:
            raise HTTPException(503, "no answer came in time. Try again.") from error
        finally:
            self._waiting -= 1

    async def ask(self, message: Message) -> bytes:
        """The reply as it came: to decode a long one would hold up the alarm bar."""
        await self._turn.acquire()
        try:
            with self._bus.asking(self.request.name):
                subject = self.request.subject(self._bus.ship_id)
                reply = await self._bus.client.request(subject, encode(message), _PATIENCE_REAL_S)
            return reply.data
        finally:
            asyncio.get_running_loop().call_later(_REST_REAL_S, self._turn.release)
