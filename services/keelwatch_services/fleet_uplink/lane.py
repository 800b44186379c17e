"""Carries a log ashore, each item once and in order.

The ship keeps no note of what it has sent: the hub's last batch says so. A batch is stored only
if it follows that one. So nothing is lost or doubled by a cut, a time-out, or a restart of either
end. Only one small batch is on its way at a time, so whatever is urgent never queues behind more.
"""

import hashlib
from dataclasses import dataclass
from typing import Any, Generic

from keelwatch_contracts.base import M, Topic
from keelwatch_contracts.fleet import Batch
from keelwatch_runtime.bus import BusError, encode
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Span
from keelwatch_services.fleet_uplink.logs import Log
from keelwatch_services.fleet_uplink.shore import Shore

_BATCH_BYTES = 8000  # half a second at 128 kbit/s


@dataclass
class _Place(Generic[M]):
    """How far the hub has got."""

    receipt: int = 0  # the hub's number for `batch`
    batch: Batch[M] | None = None
    position: int = 0  # of the last item in the log that is ashore
    item: M | None = None
    is_broken: bool = False  # the log is not the one that `batch` came from
    ready: Batch[M] | None = None  # the next, kept between tries while the log stays as it is


class Lane(Generic[M]):
    def __init__(self, log: Log[M], shore: Shore, topic: Topic[Any], clock: Clock) -> None:
        self.waiting: int | None = None  # unknown until the hub has been asked
        self._log, self._shore, self._topic, self._clock = log, shore, topic, clock
        self._place: _Place[M] | None = None

    async def look(self) -> None:
        """Find how much is waiting."""
        place = self._place = self._place or await self._ask_hub()
        span = await self._log.span()
        if not await self._holds(span, place.position, place.item):
            place.position, place.item = await self._find_fork(span, place.receipt)
            place.is_broken, place.ready = True, None
        waiting = span.last - max(place.position, span.first - 1)
        if waiting != self.waiting:
            self.waiting, place.ready = waiting, None

    async def send(self) -> None:
        """Send the next batch, after a `look` that found one waiting."""
        place = self._place
        assert place
        batch = place.ready = place.ready or await self._next_batch(place)
        if batch is None:
            return
        id = hashlib.sha256(encode(batch)).hexdigest()[:24]
        try:
            receipt = await self._shore.append(self._topic, batch, place.receipt, id)
        except BusError as error:
            if isinstance(error.__cause__, TimeoutError):
                self._place = None  # it may have been stored all the same
            raise
        self._place = _after(receipt, batch) if receipt else None

    async def _ask_hub(self) -> _Place[M]:
        last = await self._shore.read(self._topic)
        return _after(*last) if last else _Place()

    async def _holds(self, span: Span, position: int, item: M | None) -> bool:
        """Whether the log has, or may once have had, that item at that position."""
        if position < span.first:
            return True
        return position <= span.last and await self._log.at(position) in (item, None)

    async def _find_fork(self, span: Span, receipt: int) -> tuple[int, M | None]:
        """The last item that is both ashore and in a log that has been restored, or begun anew."""
        fork: tuple[int, M | None] = 0, None
        low, high = 1, receipt if span.last else 0
        while low <= high:
            middle = (low + high) // 2
            found = await self._shore.read(self._topic, middle)
            shared = await self._last_shared(span, found[1]) if found else None
            if found and shared:
                fork, low = shared, found[0] + 1
            else:
                high = middle - 1
        return fork

    async def _last_shared(self, span: Span, batch: Batch[M]) -> tuple[int, M] | None:
        for back, item in enumerate(reversed(batch.items)):
            if await self._holds(span, batch.position - back, item):
                return batch.position - back, item
        return None

    async def _next_batch(self, place: _Place[M]) -> Batch[M] | None:
        """A run of items whose numbers follow each other, so that any gap comes before it."""
        span = await self._log.span()
        start, items, size = max(place.position + 1, span.first), list[M](), 0
        if (first := await self._log.at(start)) is None:
            place.position, place.item = min(start, span.last), None  # the numbers will show it
            return None
        number = self._log.number(start, first)
        for position in range(start, span.last + 1):
            item = await self._log.at(position)
            if item is None or self._log.number(position, item) != number + len(items):
                break
            if (size := size + len(encode(item))) > _BATCH_BYTES and items:
                break
            items.append(item)
        before = place.batch
        expected = self._log.number(before.position, before.items[-1]) + 1 if before else 1
        is_gap = number != expected or place.is_broken
        batch: Batch[M] = self._topic.message(
            time=self._clock.now(),
            items=items,
            position=start + len(items) - 1,
            gaps=(before.gaps if before else 0) + is_gap,
            missing=(before.missing if before else 0) + max(number - expected, 0),
            last_gap=first.time if is_gap else before and before.last_gap,
        )
        return batch


def _after(receipt: int, batch: Batch[M]) -> _Place[M]:
    return _Place(receipt, batch, batch.position, batch.items[-1])
