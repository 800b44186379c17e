"""A service's one queue of work."""

import asyncio
from collections import Counter, deque
from collections.abc import Awaitable, Callable

Work = Callable[[], Awaitable[None]]


class Inbox:
    """Work is done in order, a piece at a time.

    When it is full, the topic with most waiting loses its oldest message. So a flood of readings
    pushes out no alarm, heartbeat or plan.
    """

    def __init__(self, capacity: int = 1000) -> None:
        self.handled = self.shed = 0
        self._capacity = capacity
        self._queue: deque[tuple[Work, str | None]] = deque()  # a chore has no topic
        self._waiting: Counter[str] = Counter()
        self._chores: set[Work] = set()
        self._stirred = asyncio.Event()

    def __len__(self) -> int:
        return len(self._queue)

    def put_message(self, work: Work, topic: str = "") -> None:
        self._queue.append((work, topic))
        self._waiting[topic] += 1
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
                work, topic = self._queue.popleft()
                if topic is None:
                    self._chores.remove(work)
                else:
                    self._waiting[topic] -= 1
                await work()
                self.handled += 1
                if self._queue:
                    await asyncio.sleep(0)  # lets what was published leave at once

    def _shed_one(self) -> None:
        [(busiest, _)] = self._waiting.most_common(1)
        del self._queue[next(i for i, (_, topic) in enumerate(self._queue) if topic == busiest)]
        self._waiting[busiest] -= 1
        self.shed += 1
