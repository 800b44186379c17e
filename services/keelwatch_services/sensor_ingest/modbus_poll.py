"""The replies of one Modbus unit in one round, as readings."""

from collections.abc import Callable

from keelwatch.instruments.registers import Block, Point
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.driver import Raw


class Poll:
    def __init__(self, tap: Callable[[str, Raw], None] | None) -> None:
        self._tap = tap
        self._values: list[tuple[Block, Point, Reading]] = []
        self._flags: dict[str, tuple[Block, str | None]] = {}  # by signal: why it is not valid

    def add(self, block: Block, words: list[int]) -> None:
        for point in block.points:
            first = point.address - block.start
            own = tuple(words[first : first + point.size])
            self._values.append((block, point, self._decode(point, own)))
        for point in block.flags:
            assert point.valid
            word = words[point.valid.address - block.start]
            self._flags[point.signal] = block, point.valid.problem(word)

    def add_fault(self, block: Block, fault: str) -> None:
        self._values += [(block, point, _bad(point, fault)) for point in block.points]
        for point in block.flags:
            self._flags[point.signal] = block, f"its validity cannot be read: {fault}"

    def readings(self, invalid: set[str]) -> list[Reading]:
        """`invalid` has the signals that were not valid the last time, and is kept up to date."""
        readings = []
        for block, point, reading in self._values:
            if point.valid is None:
                readings.append(reading)
            elif point.signal in self._flags:  # or its validity did not come, and it goes stale
                flag_block, problem = self._flags[point.signal]
                if problem:
                    readings.append(_bad(point, problem))
                    invalid.add(point.signal)
                    continue
                # It may have become valid between two requests, after its held value was read.
                if flag_block is block or point.signal not in invalid:
                    readings.append(reading)
                invalid.discard(point.signal)
        return readings

    def _decode(self, point: Point, own: tuple[int, ...]) -> Reading:
        if self._tap:
            self._tap(point.signal, own)
        try:
            return Reading(signal=point.signal, value=point.decode(own))
        except ValueError as error:
            return _bad(point, str(error))


def _bad(point: Point, problem: str) -> Reading:
    return Reading(signal=point.signal, value=None, problem=problem)
