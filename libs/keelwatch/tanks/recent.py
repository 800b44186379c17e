"""The last quarter of an hour of some tanks' volumes, for a rate between any two moments of it."""

from collections import deque
from collections.abc import Mapping
from statistics import linear_regression

_KEPT_EVERY_S, _KEPT_S = 2.5, 900.0
_FEWEST_READINGS = 3


class RecentVolumes:
    """A fading estimate takes minutes to forget a flow. A window forgets it at its edge."""

    def __init__(self) -> None:
        self._kept: deque[tuple[float, Mapping[str, float]]] = deque()

    def is_due(self, now_s: float) -> bool:
        return not self._kept or now_s - self._kept[-1][0] >= _KEPT_EVERY_S

    def add(self, now_s: float, volumes_m3: Mapping[str, float]) -> None:
        self._kept.append((now_s, volumes_m3))
        while now_s - self._kept[0][0] > _KEPT_S:
            self._kept.popleft()

    def span_s(self, readings: int) -> float:
        """How long the last so many readings took."""
        return self._kept[-1][0] - self._kept[-min(readings, len(self._kept))][0]

    def rate_m3_h(self, tank_id: str, from_s: float, to_s: float) -> float | None:
        """The slope of the least-squares line, since the last gap. None with too few readings."""
        times_s: list[float] = []
        volumes_m3: list[float] = []
        for time_s, by_tank in reversed(self._kept):
            if time_s < from_s or (times_s and tank_id not in by_tank):
                break
            if time_s <= to_s and tank_id in by_tank:
                times_s.append(time_s - to_s)
                volumes_m3.append(by_tank[tank_id])
        if len(times_s) < _FEWEST_READINGS:
            return None
        return 3600 * linear_regression(times_s, volumes_m3).slope
