"""The journal of what the crew enter."""

import logging
import uuid
from collections.abc import Sequence
from typing import Any, NamedTuple

from keelwatch.errors import InputError
from keelwatch_contracts.base import Message, Reply, Request
from keelwatch_contracts.bridge import ENTRY_JOURNAL, EntryEvent
from keelwatch_contracts.readings import PREVIEW_READINGS, EnterReading, Preview, PreviewReadings
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal

_log = logging.getLogger(__name__)


class Entry(NamedTuple):
    request: Request[Any, Any]
    message: Message
    text: str  # for the journal
    timeout_real_s: float = 10.0
    field: str | None = None  # of the form, beside which a refusal goes
    preview: Request[Any, Preview] | None = None  # takes the same message, and enters nothing


async def preview_entries(
    bus: Bus, clock: Clock, entries: Sequence[Entry]
) -> tuple[Preview, Entry | None]:
    """What these would do together, and the entry that is refused, if any.

    A reading's refusal is journalled, as it would be had the entry been sent.
    """
    preview, refused = await _preview_readings(bus, clock, entries)
    for entry in entries:
        if entry.preview and not preview.refusal:
            own = await bus.request(entry.preview, entry.message, entry.timeout_real_s)
            if own.refusal:
                return own, entry
            more = {"questions": (*preview.questions, *own.questions)}
            preview = preview.model_copy(update=more | {"changes": preview.changes + own.changes})
    return preview, refused


async def _preview_readings(
    bus: Bus, clock: Clock, entries: Sequence[Entry]
) -> tuple[Preview, Entry | None]:
    readings = [(e, e.message) for e in entries if isinstance(e.message, EnterReading)]
    if not readings:
        return Preview(time=clock.now()), None
    request = PreviewReadings(time=clock.now(), entries=tuple(message for _, message in readings))
    preview = await bus.request(PREVIEW_READINGS, request, readings[0][0].timeout_real_s)
    if preview.refused is None:
        return preview, None
    entry, message = readings[preview.refused]
    event = _sent(clock, entry, message.operator)
    refused = event.model_copy(update={"outcome": "refused", "reason": preview.refusal})
    await Journal(bus, ENTRY_JOURNAL).append(refused, f"{event.id}-outcome")
    return preview, entry


def as_confirmed(entry: Entry) -> Entry:
    """So that the journal shows that the operator was asked."""
    return entry._replace(text=f"{entry.text} (confirmed after a question)")


async def make_entry(bus: Bus, clock: Clock, entry: Entry, operator: str) -> list[str]:
    """Send an entry to its service. Returns the warnings, and raises `InputError` for a refusal.

    It is journalled first, so nothing can take effect that the journal does not know of.
    """
    event = _sent(clock, entry, operator)
    journal = Journal(bus, ENTRY_JOURNAL)
    await journal.append(event, f"{event.id}-sent")
    reply: Reply = await bus.request(entry.request, entry.message, entry.timeout_real_s)
    outcome = {"outcome": "refused" if reply.refusal else "done", "reason": reply.refusal}
    warnings = list(reply.warnings)
    try:
        await journal.append(event.model_copy(update=outcome), f"{event.id}-outcome")
    except BusError as error:
        _log.error("the outcome of an entry is not journalled: %s", error)
        warnings.append("it is done, but the history will show it as not confirmed")
    if reply.refusal:
        raise InputError(reply.refusal)
    return warnings


async def read_entries(bus: Bus, most: int | None = None) -> list[EntryEvent]:
    """The last `most` entries, or all of them, oldest first, each with its last known outcome."""
    entries: dict[str, EntryEvent] = {}
    async for event in Journal(bus, ENTRY_JOURNAL).newest_first():
        if len(entries) == most:
            break
        entries.setdefault(event.id, event)
    return list(entries.values())[::-1]


def _sent(clock: Clock, entry: Entry, operator: str) -> EntryEvent:
    return EntryEvent(
        time=clock.now(),
        id=uuid.uuid4().hex,
        operator=operator,
        request=entry.request.name,
        text=entry.text,
        outcome="sent",
    )
