"""The live state, as a stream of changes for each browser."""

import asyncio
import time
from collections import deque
from collections.abc import AsyncGenerator, Callable
from contextlib import suppress
from typing import Any, NamedTuple

from pydantic_core import to_json

from keelwatch.live.latest import Latest
from keelwatch.ship_units import ShipUnits
from keelwatch_contracts.alarms import ALARMS
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.view import Channel

_REST_REAL_S = 0.1  # after each frame with changes, however much news there is
_LOOK_REAL_S = 0.25  # for parts that have gone stale
_PULSE_REAL_S = 0.5  # a frame goes this often with no news, so that silence means trouble
_MOST_PARTS = 5000


class _Part(NamedTuple):
    name: str
    json: bytes
    channel: Channel[Any]


class Feed:
    """Messages lie unread until a browser asks. Nothing is queued for a browser that is slow:
    it gets the latest of each part when it is ready."""

    def __init__(
        self,
        clock: Clock,
        decode: Callable[[type[Any], bytes], Any],
        problems: dict[str, str] | None = None,
    ) -> None:
        """A view's fault goes into `problems`, and leaves the other parts live."""
        self.units = ShipUnits()
        self._clock, self._decode = clock, decode
        self._problems = {} if problems is None else problems
        self._unread: dict[Channel[Any], deque[tuple[bytes, float]]] = {}
        self._parts: Latest[_Part] = Latest(time.monotonic)
        self._waiting: set[asyncio.Event] = set()
        self._came_or_went = asyncio.Event()
        self._closed = False

    def hear(self, channel: Channel[Any], data: bytes) -> None:
        if channel.mark in data:
            if channel not in self._unread:
                self._unread[channel] = deque(maxlen=channel.kept)
            self._unread[channel].append((data, time.monotonic()))
            for news in self._waiting:
                news.set()

    def forget(self, channel: Channel[Any]) -> None:
        """For a channel that is no longer heard: its news will be missed."""
        self._unread.pop(channel, None)
        for part in self._parts.all():
            if part.channel == channel:
                self._parts.forget(part.name)

    async def until(self, *, watched: bool) -> None:
        """Wait until a browser is open, or until none is."""
        while bool(self._waiting) != watched:
            self._came_or_went.clear()
            await self._came_or_went.wait()

    def close(self) -> None:
        self._closed = True

    async def frames(self) -> AsyncGenerator[bytes, None]:
        """JSON objects, each with the parts that have changed and the names of all stale ones."""
        sent: dict[str, bytes] = {}
        stale_sent: list[str] = []
        pulse_due_s = 0.0
        self._waiting.add(news := asyncio.Event())
        self._came_or_went.set()
        try:
            while not self._closed:
                news.clear()
                self._read()
                now_s, parts = time.monotonic(), self._parts.all()
                changed = {name: json for name, json, _ in parts if sent.get(name) != json}
                stale = [name for name, *_ in parts if not self._parts.get(name)]
                if changed or stale != stale_sent or now_s >= pulse_due_s:
                    sent |= changed
                    stale_sent, pulse_due_s = stale, now_s + _PULSE_REAL_S
                    yield self._frame(changed, stale, now_s)
                if changed:
                    await asyncio.sleep(_REST_REAL_S)
                with suppress(TimeoutError):
                    async with asyncio.timeout(_LOOK_REAL_S):
                        await news.wait()
        finally:
            self._waiting.discard(news)
            self._came_or_went.set()

    def _read(self) -> None:
        for channel, unread in self._unread.items():
            while unread:
                data, heard_s = unread.popleft()
                try:
                    self._split(channel, data, age_real_s=time.monotonic() - heard_s)
                except Exception as error:  # noqa: BLE001 - it becomes an alarm
                    name = channel.topic.name
                    self._problems[f"view {name}"] = f"a view of '{name}' failed ({error!r})"

    def _split(self, channel: Channel[Any], data: bytes, age_real_s: float) -> None:
        if (message := self._decode(channel.topic.message, data)) is None:
            return
        valid_for_s = getattr(message, "valid_for_s", None)
        life_s = valid_for_s / self._clock.speed if valid_for_s else channel.life_real_s
        for name, value in channel.split(message).items():
            if name == ALARMS.name and channel.topic != ALARMS:  # or a plugin could hide them
                raise ValueError(f"the part '{name}' is the page's own")
            if self._parts.last(name) or len(self._parts.all()) < _MOST_PARTS:
                self._parts.put(_Part(name, to_json(value), channel), life_s - age_real_s, name)

    def _frame(self, changed: dict[str, bytes], stale: list[str], now_s: float) -> bytes:
        head = to_json(
            {"time": self._clock.now(), "sent_s": now_s, "stale": stale, "units": self.units}
        )
        parts = b",".join(to_json(name) + b":" + json for name, json in changed.items())
        return head[:-1] + b',"parts":{' + parts + b"}}"
