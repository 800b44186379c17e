"""Temperatures, oxygen and pressures that have changed as only a failing sensor does."""

from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.instruments.failures import QUANTITIES, doubted_for_s
from keelwatch.live.clock import ShipClock
from keelwatch.ship import Ship
from keelwatch_contracts.readings import MANUAL_SOURCE, Readings

_KEPT_EVERY_S = 15.0  # a reading is held against the last three so kept, for a sensor that fades
_GAP_S = 300.0  # after a longer one, any change but to 0 may be true


class Jump(NamedTuple):
    before: float
    value: float
    since_s: float


class SensorJumps:
    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock = clock
        self._past: dict[tuple[str, str], list[tuple[float, float]]] = {}  # by signal and source
        self._last: dict[tuple[str, str], float] = {}
        self._jumps: dict[tuple[str, str], Jump] = {}

    def add(self, message: Readings) -> None:
        if message.source != MANUAL_SOURCE:
            for reading in message.readings:
                if reading.value is not None and reading.signal.endswith(QUANTITIES):
                    self._hear((reading.signal, message.source), reading.value)

    def _hear(self, key: tuple[str, str], value: float) -> None:
        now_s, past = self._clock.monotonic_s(), self._past.setdefault(key, [])
        if jump := self._jumps.pop(key, None):
            if now_s - jump.since_s < doubted_for_s(key[0], jump.before, value):
                self._jumps[key] = jump._replace(value=value)
                return
            past.clear()
        elif past and (value == 0 or now_s - past[-1][0] <= _GAP_S):
            recent = [each for then_s, each in past if now_s - then_s <= 3 * _KEPT_EVERY_S]
            # A true change may pass through 0, so only the last reading makes a sudden 0.
            for before in (self._last[key], *(recent if value else ())):
                if doubted_for_s(key[0], before, value):
                    self._jumps[key] = Jump(before, value, now_s)
                    return
        self._last[key] = value
        if not past or now_s - past[-1][0] >= _KEPT_EVERY_S:
            past[:] = *past[-2:], (now_s, value)

    def doubts(self, *signals: str) -> bool:
        """Whether any of these is in doubt now. It must then clear no alarm."""
        return any(signal in signals for signal, _ in self._jumps)

    def jumps(self) -> Iterator[tuple[str, Jump]]:
        return ((signal, jump) for (signal, _), jump in self._jumps.items())

    def sound(self) -> set[str]:
        """The signals that no source has in doubt. A 0 from before a restart is not known to be."""
        unsure = {key[0] for key, value in self._last.items() if value == 0 or key in self._jumps}
        return {signal for signal, _ in self._last} - unsure
