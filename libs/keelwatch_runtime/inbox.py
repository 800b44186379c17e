"""A service's one queue of work."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable

Work = Callable[[], Awaitable[None]]


class Inbox:
    """Work is done in order, a piece at a time. When it is full, the oldest messages are shed."""

    def __init__(self, capacity: int = 1000) -> None:
        self.handled = self.shed = 0
        self._capacity = capacity
        self._queue: deque[tuple[Work, bool]] = deque()
        self._chores: set[Work] = set()
        self._stirred = asyncio.Event()

    def __len__(self) -> int:
        return len(self._queue)

    def put_message(self, work: Work) -> None:
        if len(self._queue) - len(self._chores) >= self._capacity:
            del self._queue[next(i for i, (_, chore) in enumerate(self._queue) if not chore)]
            self.shed += 1
        self._queue.append((work, False))
        self._stirred.set()

    def put_chore(self, work: Work) -> None:
        """Queue a timer's work, unless it is waiting already. It is never shed."""
        if work not in self._chores:
            self._chores.add(work)
            self._queue.append((work, True))
            self._stirred.set()

    async def work(self) -> None:
        while True:
            await self._stirred.wait()
            self._stirred.clear()
            while self._queue:
                work, _ = self._queue.popleft()
                self._chores.discard(work)
                await work()
                self.handled += 1
                await asyncio.sleep(0)  # lets what was published leave at once
