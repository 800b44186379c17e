"""A service's one queue of work."""

import asyncio
import re
from collections import Counter, deque
from collections.abc import Awaitable, Callable

Work = Callable[[], Awaitable[None]]

_SOURCE, _HEAD_BYTES = re.compile(rb'"source": ?"([^"]*)"'), 200


def lane_of(subject: str, data: bytes) -> str:
    """A message's subject, and its source if it has one. To decode a flood would cost too much."""
    source = _SOURCE.search(data, 0, _HEAD_BYTES)
    return f"{subject} {source[1]!r}" if source else subject


class Inbox:
    """Work is done in order, a piece at a time.

    When it is full, the lane with most waiting loses its oldest message. So a source that floods
    pushes out no alarm, no heartbeat and no reading of another source.
    """

    def __init__(self, capacity: int = 1000) -> None:
        self.handled = self.shed = 0
        self._capacity = capacity
        self._queue: deque[tuple[Work, str | None]] = deque()  # a chore has no lane
        self._waiting: Counter[str] = Counter()
        self._chores: set[Work] = set()
        self._stirred = asyncio.Event()

    def __len__(self) -> int:
        return len(self._queue)

    def put_message(self, work: Work, lane: str) -> None:
        self._queue.append((work, lane))
        self._waiting[lane] += 1
        if len(self._queue) - len(self._chores) > self._capacity:
            self._shed_one()
        self._stirred.set()

    def put_chore(self, work: Work) -> None:
        """Queue a timer's work, unless it is waiting already. It is never shed."""
        if work not in self._chores:
            self._chores.add(work)
            self._queue.append((work, None))
            self._stirred.set()

    async def work(self) -> None:
        while True:
            await self._stirred.wait()
            self._stirred.clear()
            while self._queue:
                work, lane = self._queue.popleft()
                if lane is None:
                    self._chores.remove(work)
                else:
                    self._count_off(lane)
                await work()
                self.handled += 1
                if self._queue:
                    await asyncio.sleep(0)  # lets what was published leave at once

    def _shed_one(self) -> None:
        [(busiest, _)] = self._waiting.most_common(1)
        del self._queue[next(i for i, (_, lane) in enumerate(self._queue) if lane == busiest)]
        self._count_off(busiest)
        self.shed += 1

    def _count_off(self, lane: str) -> None:
        self._waiting[lane] -= 1
        if not self._waiting[lane]:
            del self._waiting[lane]
