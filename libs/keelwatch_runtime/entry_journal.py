"""The journal of entries made on the bridge page."""

from keelwatch_contracts.bridge import ENTRY_EVENTS, EntryEvent, entry_stream
from keelwatch_runtime.bus import Bus, BusError, encode, translated
from keelwatch_runtime.streams import ensure_stream, newest_first

_MOST_EVENTS = 100_000  # two for each entry


async def write_entry(bus: Bus, event: EntryEvent) -> None:
    """Returns once the server has stored the event."""
    if not bus.client.is_connected:
        raise BusError("journalling the entry: NATS is out of reach")
    await ensure_stream(bus, entry_stream(bus.ship_id), ENTRY_EVENTS, _MOST_EVENTS)
    with translated("journalling the entry"):
        subject = ENTRY_EVENTS.subject(bus.ship_id)
        await bus.store(subject, encode(event), f"{event.id}-{event.outcome}")


async def read_entries(bus: Bus, most: int | None = None) -> list[EntryEvent]:
    """The last `most` entries, or all of them, oldest first, each with its last known outcome."""
    entries: dict[str, EntryEvent] = {}
    async for event in newest_first(bus, entry_stream(bus.ship_id), ENTRY_EVENTS):
        if len(entries) == most:
            break
        entries.setdefault(event.id, event)
    return list(entries.values())[::-1]
