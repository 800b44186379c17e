"""Passing the operators' commands and entries on, and reading the history of both."""

from collections.abc import Sequence
from typing import Any

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import (
    ALARM_COMMAND,
    SHELF_COMMAND,
    AlarmCommand,
    AlarmEvent,
    ShelfCommand,
)
from keelwatch_contracts.readings import Preview
from keelwatch_runtime.alarm_journal import change_in_words, read_journal
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import Entry, make_entry, preview_entries, read_entries
from keelwatch_runtime.form import FieldError

_HISTORY_LINES = 200


class OperatorActions:
    """An order returns the warnings, and raises `InputError` for a refusal."""

    def __init__(self, bus: Bus, clock: Clock) -> None:
        self._bus, self._clock = bus, clock

    async def command(self, command: AlarmCommand | ShelfCommand) -> list[str]:
        """alarm-logic journals these itself."""
        if isinstance(command, ShelfCommand):
            reply = await self._bus.request(SHELF_COMMAND, command, timeout_s=5)
        else:
            reply = await self._bus.request(ALARM_COMMAND, command, timeout_s=5)
        if reply.refusal:
            raise InputError(reply.refusal)
        return list(reply.warnings)

    async def preview(self, entries: Sequence[Entry]) -> Preview:
        """What the entries would change. A refusal goes beside its field."""
        preview, refused = await preview_entries(self._bus, self._clock, entries)
        if preview.refusal and refused and refused.field:
            raise FieldError(refused.field, preview.refusal)
        if preview.refusal:
            raise InputError(preview.refusal)
        return preview

    async def enter(self, entries: Sequence[Entry], operator: str) -> list[str]:
        warnings: list[str] = []
        for done, entry in enumerate(entries):
            try:
                warnings += await make_entry(self._bus, self._clock, entry, operator)
            except (InputError, BusError) as error:
                stands = "; ".join(each.text for each in entries[:done])
                if not stands:
                    raise
                raise InputError(f"{error} (Entered all the same: {stands}.)") from error
        return list(dict.fromkeys(warnings))

    async def history(self) -> list[dict[str, Any]]:
        """Alarms and entries together, newest first."""
        events = await read_journal(self._bus, _HISTORY_LINES)
        entries = await read_entries(self._bus, _HISTORY_LINES)
        lines = sorted([*events, *entries], key=lambda line: line.time)[-_HISTORY_LINES:]
        return [
            line.model_dump(mode="json")
            | ({"words": change_in_words(line)} if isinstance(line, AlarmEvent) else {})
            for line in reversed(lines)
        ]
