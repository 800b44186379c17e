"""Turns every figure that is heard into its lowest and highest of each step."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.live.trends.band import DOUBTFUL, RESUMES, Band
from keelwatch.live.trends.series import CALCULATED, MEAN_LIST, OF_HOLDS, OF_TANKS, Series
from keelwatch_contracts.base import Quality
from keelwatch_contracts.readings import Readings
from keelwatch_contracts.stability import Stability
from keelwatch_contracts.tanks import Tanks

STEP_S = 10
_CLOCK_SLIP_S = 5.0  # between the wall clock and the steady one, beyond which it was set
_MOST_HELD_STEPS = 360


class _Track:
    """One series: its last figure, and what the present step has seen of it."""

    __slots__ = ("doubt", "expires_s", "flags", "high", "last", "low")

    def __init__(self) -> None:
        self.last, self.expires_s, self.doubt = math.nan, -math.inf, 0
        self.low, self.high, self.flags = math.inf, -math.inf, 0

    def put(self, value: float | None, now_s: float, life_s: float, doubtful: bool = False) -> None:
        if value is None:
            self.expires_s = -math.inf
            return
        self.doubt = DOUBTFUL if doubtful else 0
        self.flags |= self.doubt if now_s < self.expires_s else self.doubt | RESUMES
        self.last, self.expires_s = value, now_s + life_s
        if value < self.low:
            self.low = value
        if value > self.high:
            self.high = value

    def close(self, end_s: float) -> tuple[float, float, int]:
        """A step with no news has the last figure, if that was still valid at the step's end."""
        seen = self.low, self.high, self.flags
        self.low, self.high, self.flags = math.inf, -math.inf, 0
        if seen[0] <= seen[1]:
            return seen
        is_held = end_s < self.expires_s
        return (self.last, self.last, self.doubt) if is_held else (math.nan, math.nan, 0)


class Sampler:
    """Call `closed_steps` before each message, and now and then when there is none."""

    def __init__(self, series: Sequence[Series], clock: ShipClock) -> None:
        self.names = tuple(each.name for each in series)
        self.signals = frozenset(each.name for each in series if each.quantity.field is None)
        self._clock, self._heard = clock, Signals(clock)
        self._tracks = {name: _Track() for name in self.names}
        self._scales = np.array([[10.0**each.quantity.decimals] for each in series])
        self._of_tanks: dict[str, list[tuple[_Track, str, bool]]] = {}
        for name, quantity, id, _ in series:
            if name.startswith("tank.") and quantity in OF_TANKS:
                wanted = self._tracks[name], str(quantity.field), quantity.is_of_level
                self._of_tanks.setdefault(id, []).append(wanted)
        self._step: int | None = None
        self._offset_s = 0.0

    def hear_tanks(self, message: Tanks) -> None:
        now_s, life_s = self._clock.monotonic_s(), message.valid_for_s
        for tank in message.tanks:
            doubtful = tank.quality is not Quality.GOOD or tank.level_doubt is not None
            for track, field, is_of_level in self._of_tanks.get(tank.id, ()):
                track.put(getattr(tank, field), now_s, life_s, doubtful and is_of_level)

    def hear_stability(self, message: Stability) -> None:
        now_s, life_s = self._clock.monotonic_s(), message.valid_for_s
        doubtful = message.quality is not Quality.GOOD
        for each in CALCULATED.values():
            value = getattr(message.now, str(each.field)) if message.now else None
            self._tracks[f"calculated.{each.name}"].put(value, now_s, life_s, doubtful)
        self._tracks[MEAN_LIST].put(message.measured_heel_deg, now_s, life_s)
        for hold in message.holds:
            is_known = hold.source in ("measured", "entered")  # or it is only taken as such
            for each in OF_HOLDS:
                if each.field and (track := self._tracks.get(f"hold.{hold.id}.{each.name}")):
                    track.put(getattr(hold, each.field) if is_known else None, now_s, life_s)

    def hear_readings(self, message: Readings) -> None:
        """Where two instruments measure one thing, the band holds both."""
        wanted = tuple(each for each in message.readings if each.signal in self.signals)
        self._heard.add(message.model_copy(update={"readings": wanted}))
        now_s = self._clock.monotonic_s()
        for reading in wanted:
            track, samples = self._tracks[reading.signal], self._heard.samples(reading.signal)
            for sample in samples:
                track.put(sample.value, now_s, sample.expires_s - now_s)
            track.expires_s = max((each.expires_s for each in samples), default=-math.inf)

    def closed_steps(self) -> Iterator[Band]:
        """Each step that has ended since the last call."""
        wall_s = self._clock.now().timestamp()
        step, offset_s = int(wall_s // STEP_S), wall_s - self._clock.monotonic_s()
        if self._step is not None and step != self._step:
            was_set = abs(offset_s - self._offset_s) > self._clock.patience_s(_CLOCK_SLIP_S)
            runs_on = not was_set and 0 < step - self._step <= _MOST_HELD_STEPS
            for ended in range(self._step, step if runs_on else self._step + 1):
                yield self._close(ended)
            if not runs_on:
                for track in self._tracks.values():
                    track.expires_s = -math.inf
        if step != self._step:
            self._step, self._offset_s = step, offset_s

    def last_step(self) -> Iterator[Band]:
        """What has been seen of the present step, when the recording stops."""
        if self._step is not None:
            yield self._close(self._step)

    def _close(self, step: int) -> Band:
        end_s = (step + 1) * STEP_S - self._offset_s
        seen = np.array([track.close(end_s) for track in self._tracks.values()])
        # Noise below the last figure that is shown would only fill the store.
        with np.errstate(over="ignore"):
            figures = (np.round(seen[:, :2] * self._scales) / self._scales).astype(np.float32)
        flags = seen[:, 2:].astype(np.uint8)
        return Band(self.names, step * STEP_S, STEP_S, figures[:, :1], figures[:, 1:], flags)
