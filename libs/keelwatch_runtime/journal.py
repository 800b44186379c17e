"""Writing and reading a stream that is only added to."""

from collections.abc import AsyncIterator
from typing import Generic, NamedTuple

from nats.js.errors import NotFoundError

from keelwatch_contracts.base import M, Stream
from keelwatch_runtime.bus import Bus, encode

_DUPLICATE_WINDOW_S = 600.0


class Span(NamedTuple):
    """The positions that a journal holds."""

    first: int
    last: int


class Journal(Generic[M]):
    """When it is full, the oldest messages go."""

    def __init__(self, bus: Bus, stream: Stream[M]) -> None:
        self._bus, self._stream, self._topic = bus, stream, stream.topic
        self._name = stream.full_name(bus.ship_id)
        self._exists = False

    async def append(self, message: M, message_id: str, key: str = "") -> None:
        """Returns once it is stored. To append the same id again soon after stores nothing.

        A topic whose name ends in a wildcard needs a `key`, under which the message can be found.
        """
        with self._bus.asking(f"storing the {self._topic.name}"):
            if not self._exists:
                await self._create()
            self._exists = False  # should this fail, the server may have lost the stream
            subject = self._topic.of(key).subject(self._bus.ship_id)
            await self._bus.store(subject, encode(message), message_id)
            self._exists = True

    async def create(self) -> None:
        """Make the stream now, if there is none, and not at the first `append`."""
        with self._bus.asking(f"opening the {self._topic.name}"):
            await self._create()

    async def span(self) -> Span:
        with self._bus.asking(f"reading the {self._topic.name}"):
            try:
                state = (await self._bus.jetstream.stream_info(self._name)).state
            except NotFoundError:
                return Span(1, 0)
        return Span(max(state.first_seq, 1), state.last_seq)

    async def at(self, position: int) -> M | None:
        """None if it has gone, or is damaged."""
        with self._bus.asking(f"reading the {self._topic.name}"):
            try:
                raw = await self._bus.jetstream.get_msg(self._name, position)
            except NotFoundError:
                return None
        return self._bus.decode(self._topic.message, raw.data or b"")

    async def newest_first(self, skip: int = 0) -> AsyncIterator[M]:
        first, last = await self.span()
        for position in range(last - skip, first - 1, -1):
            if message := await self.at(position):
                yield message

    async def under(self, key: str) -> AsyncIterator[M]:
        """Those that were appended with this key, oldest first."""
        subject, position = self._topic.of(key).subject(self._bus.ship_id), 1
        while True:
            with self._bus.asking(f"reading the {self._topic.name}"):
                try:
                    raw = await self._bus.jetstream.get_msg(
                        self._name, position, subject, next=True
                    )
                except NotFoundError:
                    return
            position = (raw.seq or position) + 1
            if message := self._bus.decode(self._topic.message, raw.data or b""):
                yield message

    async def _create(self) -> None:
        try:
            await self._bus.jetstream.stream_info(self._name)
        except NotFoundError:
            await self._bus.jetstream.add_stream(
                name=self._name,
                subjects=[self._topic.subject(self._bus.ship_id)],
                max_msgs=self._stream.most_messages,
                max_bytes=self._stream.most_bytes,
                duplicate_window=_DUPLICATE_WINDOW_S,
                deny_delete=True,
                deny_purge=True,
            )
        self._exists = True
