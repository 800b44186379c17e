"""What one tank has gained or lost that neither work, temperature nor trim accounts for."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

GAIN, LOSS = 1, -1

_THERMAL_MARGIN = 1.3  # a few sensors give the mean temperature of a tank only roughly
_CONFIRMED_S = 30.0  # by when a pump that has just started is known for one
_LEAST_REST_S, _MOST_REST_S, _FIRST_REST_S = 600.0, 6 * 3600.0, 3600.0
_ADVANCE_SHARE = 0.1  # of the limit: a change that adds less than this has stopped


class Excuse(IntEnum):
    """Why a tank may change."""

    NONE = 0
    INFERRED = 1  # it looks like work. That cannot end a finding, since a flood may look the same
    STATED = 2  # by the plan, or by the officer


class Entry(NamedTuple):
    time_s: float
    volume_m3: float  # with noise and waves taken out
    expanded_m3: float  # by all the measured warming so far
    correction_m3: float  # the uncertain part of its correction for trim and heel
    doubt_m3: float  # what waves may have left in it


class Allowance(NamedTuple):
    limit_m3: float
    drift_m3_h: float  # a change that is slower than this never adds up


@dataclass
class _Finding:
    rest_s: float  # for which it must add nothing, to have stopped
    most_m3: float
    advanced_s: float


class Account:
    """One side of a tank's account: its gains, or its losses.

    It counts from a mark, which follows the volume whenever that goes the other way, or is excused.
    Measured warming is allowed for, and is never itself taken as evidence of a leak.
    """

    def __init__(self, side: int) -> None:
        self._side = side
        self._mark: Entry | None = None
        self._over_s: float | None = None
        self._finding: _Finding | None = None
        self._clear_from_s = self._under_half_s = 0.0
        self._wary_until_s = -math.inf
        self.change_m3 = 0.0  # since the mark, less what temperature explains
        self.since_s = 0.0

    @property
    def is_found(self) -> bool:
        return self._finding is not None

    def is_clear(self, now_s: float) -> bool:
        """A new account knows nothing of an old leak, so it must watch for a while first."""
        return self._mark is not None and not self.is_found and now_s >= self._clear_from_s

    def shift(self, step_m3: float) -> None:
        """Another gauge has taken over, and reads this much more."""
        if self._mark:
            self._mark = self._mark._replace(volume_m3=self._mark.volume_m3 + step_m3)

    def add(self, entry: Entry, allowance: Allowance, excuse: Excuse) -> None:
        if self._mark is None:
            self._mark, self._clear_from_s = entry, entry.time_s + _FIRST_REST_S
        mark, side, now_s = self._mark, self._side, entry.time_s
        warmed_m3 = max(side * (entry.expanded_m3 - mark.expanded_m3), 0.0)
        self.change_m3 = side * (entry.volume_m3 - mark.volume_m3) - warmed_m3
        self.since_s = mark.time_s
        net_m3 = self.change_m3 - allowance.drift_m3_h * (now_s - mark.time_s) / 3600
        if excuse or net_m3 < allowance.limit_m3 / 2:
            self._under_half_s = now_s
        if excuse is Excuse.STATED or self._has_stopped(net_m3, allowance, now_s):
            self._wary_until_s = -math.inf if excuse is Excuse.STATED else now_s + _MOST_REST_S
            self._mark, self._finding, self._over_s, self._clear_from_s = entry, None, None, now_s
        elif self._finding is None and (excuse or net_m3 <= 0):
            self._mark, self._over_s = entry, None
        elif self._finding is None:
            # A fast change looks like high waves for long, and must not hide its own return.
            waves_m3 = entry.doubt_m3, mark.doubt_m3
            doubt_m3 = (
                (_THERMAL_MARGIN - 1) * warmed_m3
                + abs(entry.correction_m3 - mark.correction_m3)
                + (min(waves_m3) if now_s < self._wary_until_s else 2 * max(waves_m3))
            )
            self._weigh(net_m3, net_m3 - doubt_m3 >= allowance.limit_m3, now_s)

    def _weigh(self, net_m3: float, is_over: bool, now_s: float) -> None:
        if not is_over:
            self._over_s = None
        elif self._over_s is None:
            self._over_s = now_s
        elif now_s - self._over_s >= _CONFIRMED_S:
            # The slower the leak, the longer it takes to see that it has stopped.
            rest_s = min(max(now_s - self._under_half_s, _LEAST_REST_S), _MOST_REST_S)
            self._finding = _Finding(rest_s, net_m3, now_s)

    def _has_stopped(self, net_m3: float, allowance: Allowance, now_s: float) -> bool:
        if (finding := self._finding) is None:
            return False
        step_m3 = _ADVANCE_SHARE * allowance.limit_m3
        if net_m3 > finding.most_m3 + step_m3:
            finding.most_m3, finding.advanced_s = net_m3, now_s
        # A tank that is pumped down while it leaks must not have to pass its old level again.
        finding.most_m3 = min(finding.most_m3, net_m3 + allowance.limit_m3)
        return now_s - finding.advanced_s >= finding.rest_s
