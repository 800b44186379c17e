"""The two logs aboard that are carried ashore: the alarm journal, and the outbox of summaries."""

from typing import Generic, NamedTuple

from nats.js.api import StreamState
from nats.js.errors import NotFoundError

from keelwatch_contracts.alarms import AlarmEvent, journal_stream
from keelwatch_contracts.base import M
from keelwatch_contracts.fleet import OUTBOX, Summary
from keelwatch_runtime.bus import Bus, BusError, encode, translated

_OUTBOX_SUMMARIES, _OUTBOX_BYTES = 7 * 1440, 100_000_000
_LONGEST_TEXT = 2000  # so that no one event is too large for the hub, and holds up the rest


class Span(NamedTuple):
    """The positions that a log holds."""

    first: int
    last: int


class Log(Generic[M]):
    def __init__(self, bus: Bus, stream: str, model: type[M]) -> None:
        self._bus, self._stream, self._model = bus, stream, model

    async def span(self) -> Span:
        try:
            state = await self._state()
        except BusError as error:
            if isinstance(error.__cause__, NotFoundError):
                return Span(1, 0)
            raise
        return Span(max(state.first_seq, 1), state.last_seq)

    async def at(self, position: int) -> M | None:
        """None if it has gone, or is damaged."""
        with translated(f"reading {self._stream}"):
            try:
                raw = await self._bus.jetstream.get_msg(self._stream, position)
            except NotFoundError:
                return None
        return self._bus.decode(self._model, raw.data or b"")

    def number(self, position: int, item: M) -> int:
        """The item's own number, which counts from 1 without gaps."""
        return position

    async def _state(self) -> StreamState:
        if not self._bus.client.is_connected:
            raise BusError("NATS is out of reach")
        with translated(f"reading {self._stream}"):
            return (await self._bus.jetstream.stream_info(self._stream)).state


class Journal(Log[AlarmEvent]):
    def __init__(self, bus: Bus) -> None:
        super().__init__(bus, journal_stream(bus.ship_id), AlarmEvent)

    async def at(self, position: int) -> AlarmEvent | None:
        if (event := await super().at(position)) is None:
            return None
        alarm = event.alarm.model_copy(update={"text": event.alarm.text[:_LONGEST_TEXT]})
        operator = event.operator and event.operator[:_LONGEST_TEXT]
        return event.model_copy(update={"alarm": alarm, "operator": operator})

    def number(self, position: int, item: AlarmEvent) -> int:
        return item.sequence


class Outbox(Log[Summary]):
    """When it is full, the oldest summaries go."""

    def __init__(self, bus: Bus) -> None:
        super().__init__(bus, f"keelwatch_{bus.ship_id}_{OUTBOX.name}", Summary)

    async def put(self, summary: Summary) -> None:
        subject, jetstream = OUTBOX.subject(self._bus.ship_id), self._bus.jetstream
        is_new = (await self.span()).last == 0
        with translated("storing a summary for the office"):
            if is_new:
                await jetstream.add_stream(
                    name=self._stream,
                    subjects=[subject],
                    max_msgs=_OUTBOX_SUMMARIES,
                    max_bytes=_OUTBOX_BYTES,
                )
            await jetstream.publish(subject, encode(summary))
