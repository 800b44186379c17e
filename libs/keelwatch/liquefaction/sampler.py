"""From an inclinometer's readings, at any rate, to one summary for each second."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_LONGEST_BRIDGE_S = 30
_MISSED_GAPS = 3  # a gap so many times the usual one means that readings were missed
_GAPS_AVERAGED = 20
_FROZEN_S = 30
_ROLLING_S, _ROLLING_DEG = 20, 2.0  # a ship that has lately swung so far each way is rolling


class Second(NamedTuple):
    mean_deg: float
    high_deg: float
    low_deg: float
    missed: bool  # it bridges a gap in which readings were due


class Sampler:
    """A reading costs only a sum. Seconds with none are bridged by a straight line."""

    def __init__(self) -> None:
        self.usual_gap_s = 1.0  # between seconds that have a reading
        self._open_s = -math.inf  # the second that is being summed
        self._sum_deg, self._count, self._high_deg, self._low_deg = 0.0, 0, 0.0, 0.0
        self._recent_deg: deque[float] = deque(maxlen=_ROLLING_S)
        self._unchanged_s, self._was_rolling = 0, False

    @property
    def frozen(self) -> bool:
        """It has given one value for longer than any rolling ship takes to move."""
        return self._was_rolling and self._unchanged_s >= _FROZEN_S

    def add(self, time_s: float, heel_deg: float) -> Sequence[Second] | None:
        """The seconds that this reading ends. None after a break that cannot be bridged."""
        gap_s = time_s // 1 - self._open_s
        if gap_s == 0:
            self._sum_deg += heel_deg
            self._count += 1
            if heel_deg > self._high_deg:
                self._high_deg = heel_deg
            elif heel_deg < self._low_deg:
                self._low_deg = heel_deg
            return ()
        if 0 < gap_s <= _LONGEST_BRIDGE_S:
            seconds = self._close(int(gap_s), heel_deg)
        else:
            seconds = None
            self._recent_deg.clear()
        self._open_s, self._count = time_s // 1, 1
        self._sum_deg = self._high_deg = self._low_deg = heel_deg
        return seconds

    def _close(self, gap_s: int, next_deg: float) -> list[Second]:
        self._note_change(gap_s, next_deg)
        mean_deg = self._sum_deg / self._count
        seconds = [Second(mean_deg, self._high_deg, self._low_deg, missed=False)]
        missed = gap_s > _MISSED_GAPS * self.usual_gap_s
        self.usual_gap_s += (gap_s - self.usual_gap_s) / _GAPS_AVERAGED
        for step_s in range(1, gap_s):
            bridged_deg = mean_deg + (next_deg - mean_deg) * step_s / gap_s
            seconds.append(Second(bridged_deg, bridged_deg, bridged_deg, missed))
        self._recent_deg.extend(second.mean_deg for second in seconds)
        return seconds

    def _note_change(self, gap_s: int, next_deg: float) -> None:
        if not self._high_deg == self._low_deg == next_deg:
            self._unchanged_s = 0
            return
        if not self._unchanged_s:
            # It must have gone both ways: a move to a new list is no rolling.
            steps_deg = [later - earlier for earlier, later in pairwise(self._recent_deg)]
            to_starboard_deg = sum(step for step in steps_deg if step > 0)
            to_port_deg = -sum(step for step in steps_deg if step < 0)
            self._was_rolling = min(to_starboard_deg, to_port_deg) >= _ROLLING_DEG
        self._unchanged_s += gap_s
