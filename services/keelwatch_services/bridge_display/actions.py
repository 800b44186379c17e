"""Passing the operators' commands and entries on, and reading the history of both."""

from collections.abc import Sequence
from typing import Any

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import ALARM_COMMAND, AlarmCommand
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import Entry, make_entry, read_entries

_HISTORY_LINES = 200


class OperatorActions:
    """Each method returns the warnings, and raises `InputError` for a refusal."""

    def __init__(self, bus: Bus, clock: Clock) -> None:
        self._bus, self._clock = bus, clock

    async def command(self, command: AlarmCommand) -> list[str]:
        """alarm-logic journals these itself."""
        reply = await self._bus.request(ALARM_COMMAND, command, timeout_s=5)
        if reply.refusal:
            raise InputError(reply.refusal)
        return list(reply.warnings)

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
        return [line.model_dump(mode="json") for line in reversed(lines)]
