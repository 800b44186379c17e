"""Passing the operators' orders on, and keeping the journal of them."""

import logging
import uuid
from collections.abc import Sequence
from typing import Any

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import ALARM_COMMAND, AlarmCommand
from keelwatch_contracts.base import Reply
from keelwatch_contracts.bridge import EntryEvent
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import read_entries, write_entry
from keelwatch_runtime.journal import read_journal
from keelwatch_services.bridge_display.forms.fields import Order

_log = logging.getLogger(__name__)
_HISTORY_LINES = 200


class Desk:
    """Each method returns the warnings, and raises `InputError` for a refusal."""

    def __init__(self, bus: Bus, clock: Clock) -> None:
        self._bus, self._clock = bus, clock

    async def command(self, command: AlarmCommand) -> list[str]:
        """alarm-logic journals these itself."""
        reply = await self._bus.request(ALARM_COMMAND, command, timeout_s=5)
        if reply.refusal:
            raise InputError(reply.refusal)
        return list(reply.warnings)

    async def enter(self, orders: Sequence[Order], operator: str) -> list[str]:
        warnings: list[str] = []
        for done, order in enumerate(orders):
            try:
                warnings += await self._enter(order, operator)
            except (InputError, BusError) as error:
                stands = "; ".join(each.text for each in orders[:done])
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

    async def _enter(self, order: Order, operator: str) -> list[str]:
        """It is journalled first, so nothing can take effect that the journal does not know of."""
        event = EntryEvent(
            time=self._clock.now(),
            id=uuid.uuid4().hex,
            operator=operator,
            request=order.request.name,
            text=order.text,
            outcome="sent",
        )
        await write_entry(self._bus, event)
        reply: Reply = await self._bus.request(order.request, order.message, order.timeout_real_s)
        outcome = {"outcome": "refused" if reply.refusal else "done", "reason": reply.refusal}
        warnings = list(reply.warnings)
        try:
            await write_entry(self._bus, event.model_copy(update=outcome))
        except BusError as error:
            _log.error("the outcome of an entry is not journalled: %s", error)
            warnings.append("it is done, but the history will show it as not confirmed")
        if reply.refusal:
            raise InputError(reply.refusal)
        return warnings
