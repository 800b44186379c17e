"""Journals: JetStream streams that are only added to, and are read from the end."""

from collections.abc import AsyncIterator

from nats.js.errors import NotFoundError

from keelwatch_contracts.base import M, Topic
from keelwatch_runtime.bus import Bus

_DUPLICATE_WINDOW_S = 600.0


async def ensure_stream(bus: Bus, stream: str, topic: Topic[M], most: int) -> None:
    """Make the stream that keeps the last `most` messages of a topic, if there is none."""
    with bus.asking(f"opening the {topic.name}"):
        try:
            await bus.jetstream.stream_info(stream)
        except NotFoundError:
            await bus.jetstream.add_stream(
                name=stream,
                subjects=[topic.subject(bus.ship_id)],
                max_msgs=most,
                duplicate_window=_DUPLICATE_WINDOW_S,
                deny_delete=True,
                deny_purge=True,
            )


async def newest_first(bus: Bus, stream: str, topic: Topic[M], skip: int = 0) -> AsyncIterator[M]:
    doing = f"reading the {topic.name}"
    with bus.asking(doing):
        try:
            state = (await bus.jetstream.stream_info(stream)).state
        except NotFoundError:
            return
    for position in range(state.last_seq - skip, max(state.first_seq, 1) - 1, -1):
        with bus.asking(doing):
            try:
                raw = await bus.jetstream.get_msg(stream, position)
            except NotFoundError:
                continue  # it has just aged out
        if message := bus.decode(topic.message, raw.data or b""):
            yield message
