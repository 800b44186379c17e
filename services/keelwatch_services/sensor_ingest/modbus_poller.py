"""Polls the units on one Modbus line, so that a faulty one spoils nothing but its own points.

A reply on a serial line, or from some TCP converters, does not say which request it answers, so a
late one would be taken for the next. After a fault a unit is therefore out of step, and nothing
that it sends is believed. It is probed, where possible for a length that no real request has, and
then left quiet for a time-out.
"""

import asyncio
import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import cycle, groupby

from keelwatch.instruments.registers import Block
from keelwatch_runtime.driver import Raw, Sink
from keelwatch_services.sensor_ingest.modbus_line import (
    BusyError,
    GarbledReplyError,
    ModbusLine,
    NoReplyError,
    RefusalError,
    WrongReplyError,
)
from keelwatch_services.sensor_ingest.modbus_poll import Poll

_PROBE_LENGTHS = 3
_BETWEEN_PROBES_S = 0.25
_LONGEST_WAIT_FOR_A_ROUND_S = 2.0


@dataclass(eq=False)
class _Unit:
    blocks: list[Block]
    due_s: float = 0.0
    invalid: set[str] = field(default_factory=set)  # signals, as the device last marked them
    probes: Iterator[Block] = field(init=False)

    def __post_init__(self) -> None:
        # Validity is read after the values, so that it tells of a failure between the two.
        self.blocks.sort(key=lambda block: (bool(block.flags), not block.points))
        words = [block for block in self.blocks if block.area in ("holding", "input")]
        longest = max(words or self.blocks, key=lambda block: block.count)
        taken = {block.count for block in words}
        # Only shorter requests are sure to stay within the device's map.
        spare = [n for n in range(1, longest.count) if n not in taken and words][:_PROBE_LENGTHS]
        self.probes = cycle([replace(longest, count=n) for n in spare] or [longest])


class Poller:
    """Times are real seconds."""

    def __init__(
        self,
        line: ModbusLine,
        blocks: list[Block],
        period_s: float,
        sink: Sink,
        tap: Callable[[str, Raw], None] | None = None,
    ) -> None:
        self._tap = tap
        self._line, self._period_s, self._sink = line, period_s, sink
        self._units = [_Unit(list(own)) for _, own in groupby(blocks, lambda block: block.unit_id)]
        self._out_of_step: list[_Unit] = []
        self._probe_s = 0.0

    async def run(self) -> None:
        while True:
            for unit in self._in_step():
                if unit.due_s <= time.monotonic():
                    await self._poll(unit)
            if self._out_of_step and self._probe_s <= time.monotonic():
                await self._probe(self._out_of_step[0])
            wake_s = min((unit.due_s for unit in self._in_step()), default=math.inf)
            # A probe waits for the end of a round, so that its time-out falls in the idle time.
            if self._out_of_step and wake_s > self._probe_s + _LONGEST_WAIT_FOR_A_ROUND_S:
                wake_s = self._probe_s
            await asyncio.sleep(max(wake_s - time.monotonic(), 0))

    def _in_step(self) -> list[_Unit]:
        return [unit for unit in self._units if unit not in self._out_of_step]

    async def _poll(self, unit: _Unit) -> None:
        now_s = time.monotonic()
        unit.due_s += self._period_s
        if unit.due_s < now_s:
            unit.due_s = now_s + self._period_s
        poll = Poll(self._tap)
        for block in list(unit.blocks):
            try:
                poll.add(block, await self._line.read(block))
            except BusyError as error:
                # Nothing is wrong with the last values. If this goes on, they go stale.
                self._sink.explain([p.signal for p in (*block.points, *block.flags)], str(error))
            except RefusalError as error:
                poll.add_fault(block, str(error))
            except WrongReplyError as error:
                poll.add_fault(block, str(error))
                if not self._line.numbers_replies:
                    self._lose_step(unit, block, error)
                    break
            except NoReplyError as error:
                self._lose_step(unit, block, error)
                break
        if readings := poll.readings(unit.invalid):
            await self._sink.report(readings)

    def _explain(self, unit: _Unit, error: Exception) -> None:
        if isinstance(error, GarbledReplyError):
            self._sink.reject(str(error))
        signals = [point.signal for each in unit.blocks for point in each.points]
        self._sink.explain(signals, str(error))

    def _lose_step(self, unit: _Unit, block: Block, error: Exception) -> None:
        self._explain(unit, error)
        unit.blocks.remove(block)
        unit.blocks.append(block)  # if it always fails, it no longer keeps the others waiting
        self._out_of_step.append(unit)
        self._put_off_probing()

    async def _probe(self, unit: _Unit) -> None:
        self._out_of_step.remove(unit)
        try:
            with suppress(RefusalError):
                await self._line.read(next(unit.probes))
        except (NoReplyError, WrongReplyError) as error:
            self._out_of_step.append(unit)
            self._explain(unit, error)
            if not self._in_step():
                # A device that lost power has forgotten the connection, and will never say so.
                self._line.renew()
        else:
            quiet_s = 0 if self._line.numbers_replies else self._line.timeout_s
            unit.due_s = time.monotonic() + quiet_s
        self._put_off_probing()

    def _put_off_probing(self) -> None:
        self._probe_s = time.monotonic() + min(self._line.timeout_s, _BETWEEN_PROBES_S)
