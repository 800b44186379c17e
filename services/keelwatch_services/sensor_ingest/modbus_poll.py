"""The replies of one Modbus unit in one round, as readings."""

from collections.abc import Callable

from keelwatch.instruments.registers import Block
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.driver import Raw


class Poll:
    def __init__(self, tap: Callable[[str, Raw], None] | None) -> None:
        self._tap = tap
        self._readings: list[Reading] = []
        self._unproven: list[tuple[Block, Reading]] = []  # of the points that have a validity
        self._flags: dict[str, tuple[Block, str | None]] = {}  # by signal: why it is not valid

    def add(self, block: Block, words: list[int]) -> None:
        for point in block.points:
            first = point.address - block.start
            own = tuple(words[first : first + point.size])
            if self._tap:
                self._tap(point.signal, own)
            try:
                reading = Reading(signal=point.signal, value=point.decode(own))
            except ValueError as error:
                reading = _bad(point.signal, str(error))
            if point.valid:
                self._unproven.append((block, reading))
            else:
                self._readings.append(reading)
        for point in block.flags:
            assert point.valid
            word = words[point.valid.address - block.start]
            self._flags[point.signal] = block, point.valid.problem(word)

    def add_fault(self, block: Block, fault: str) -> None:
        self._readings += [_bad(point.signal, fault) for point in block.points]
        for point in block.flags:
            self._flags[point.signal] = block, f"its validity cannot be read: {fault}"

    def readings(self, invalid: set[str]) -> list[Reading]:
        """`invalid` has the signals that were not valid the last time, and is kept up to date."""
        readings = list(self._readings)
        for block, reading in self._unproven:
            if (signal := reading.signal) not in self._flags:
                continue  # its validity did not come, so it goes stale
            flag_block, problem = self._flags[signal]
            if problem:
                readings.append(_bad(signal, problem))
                invalid.add(signal)
                continue
            # It may have become valid between two requests, after its held value was read.
            if flag_block is block or signal not in invalid:
                readings.append(reading)
            invalid.discard(signal)
        return readings


def _bad(signal: str, problem: str) -> Reading:
    return Reading(signal=signal, value=None, problem=problem)
