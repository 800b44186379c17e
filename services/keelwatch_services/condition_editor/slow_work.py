"""One slow job at a time, and only for as long as somebody goes on asking for it."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from keelwatch.errors import InputError
from keelwatch_contracts.conditions import WorkedOut

_FORGOTTEN_REAL_S = 2.5  # a page asks at least every second
_REFUSAL_KEPT_REAL_S = 20.0  # its cause may pass
_LOOK_REAL_S = 0.1
_MOST_WAITING, _MOST_KEPT = 64, 40

Work = Callable[[], Awaitable[WorkedOut]]


@dataclass
class _Wanted:
    work: Work
    asked_s: float
    is_due: bool = False  # it was asked for twice, and so is no half-typed figure


class SlowWork:
    def __init__(self, now_s: Callable[[], float] = time.monotonic) -> None:
        self._now_s = now_s
        self._wanted: dict[str, _Wanted] = {}
        self._done: dict[str, tuple[WorkedOut, float]] = {}
        self._news = asyncio.Event()

    def done(self, key: str) -> WorkedOut | None:
        if (kept := self._done.pop(key, None)) is None:
            return None
        if kept[0].refusal and self._now_s() - kept[1] > _REFUSAL_KEPT_REAL_S:
            return None
        self._done[key] = kept  # now the newest
        return kept[0]

    def ask(self, key: str, work: Work) -> WorkedOut | None:
        """The result, or None while it is awaited. It never waits."""
        if result := self.done(key):
            return result
        if wanted := self._wanted.get(key):
            wanted.asked_s, wanted.is_due = self._now_s(), True
            self._news.set()
            return None
        if len(self._wanted) >= _MOST_WAITING:
            spare = (k for k, w in self._wanted.items() if not w.is_due or self._is_forgotten(w))
            if (oldest := next(spare, None)) is None:
                raise InputError("too many calculations are waiting. Try again in a minute.")
            del self._wanted[oldest]
        self._wanted[key] = _Wanted(work, self._now_s())
        return None

    async def keep_working(self) -> None:
        while True:
            if (key := self._next()) is None:
                self._news.clear()
                await self._news.wait()
                continue
            if result := await self._unless_forgotten(self._wanted[key]):
                self._done[key] = result, self._now_s()
                self._done = dict(list(self._done.items())[-_MOST_KEPT:])
            self._wanted.pop(key, None)

    async def _unless_forgotten(self, wanted: _Wanted) -> WorkedOut | None:
        """A job that nobody waits for gives way to one that somebody does."""
        running = asyncio.ensure_future(wanted.work())
        try:
            while not (self._is_forgotten(wanted) and self._next()):
                if (await asyncio.wait([running], timeout=_LOOK_REAL_S))[0]:
                    return running.result()
            return None
        finally:
            running.cancel()
            await asyncio.wait([running])

    def _next(self) -> str | None:
        due = (
            k for k, each in self._wanted.items() if each.is_due and not self._is_forgotten(each)
        )
        return next(due, None)

    def _is_forgotten(self, wanted: _Wanted) -> bool:
        return self._now_s() - wanted.asked_s > _FORGOTTEN_REAL_S
