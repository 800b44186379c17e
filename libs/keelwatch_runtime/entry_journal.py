"""The journal of entries made on the bridge page."""

from nats.js.errors import NotFoundError

from keelwatch_contracts.bridge import ENTRY_EVENTS, EntryEvent, entry_stream
from keelwatch_runtime.bus import Bus, BusError, encode, translated

_MOST_EVENTS, _MOST_BYTES = 100_000, 50 * 1024 * 1024


async def write_entry(bus: Bus, event: EntryEvent) -> None:
    """Returns once the server has stored the event."""
    stream, subject = entry_stream(bus.ship_id), ENTRY_EVENTS.subject(bus.ship_id)
    if not bus.client.is_connected:
        raise BusError("journalling the entry: NATS is out of reach")
    with translated("journalling the entry"):
        try:
            await bus.jetstream.stream_info(stream)
        except NotFoundError:
            await bus.jetstream.add_stream(
                name=stream,
                subjects=[subject],
                max_msgs=_MOST_EVENTS,
                max_bytes=_MOST_BYTES,
                deny_delete=True,
                deny_purge=True,
            )
        await bus.store(subject, encode(event), f"{event.id}-{event.outcome}")


async def read_entries(bus: Bus, most: int | None = None) -> list[EntryEvent]:
    """The last `most` entries, or all of them, oldest first, each with its last known outcome."""
    stream = entry_stream(bus.ship_id)
    entries: dict[str, EntryEvent] = {}
    with translated("reading the entries"):
        try:
            state = (await bus.jetstream.stream_info(stream)).state
        except NotFoundError:
            return []
        for position in range(state.last_seq, max(state.first_seq, 1) - 1, -1):
            if len(entries) == most:
                break
            try:
                raw = await bus.jetstream.get_msg(stream, position)
            except NotFoundError:
                continue  # it has just aged out
            if event := bus.decode(EntryEvent, raw.data or b""):
                entries.setdefault(event.id, event)
    return list(entries.values())[::-1]
