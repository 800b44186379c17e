"""What would come of other rates, begun after some delay.

The forecast lets every rate run until its space is full or empty, but a crew stops at the plan's
targets. Either may be the worse, so each trial takes both.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from keelwatch.cure.work import Spaces
from keelwatch.limits import CARGO_DENSITY, FILL, SLOSHING
from keelwatch.planning.bounds import UNKNOWN_EXCESS, excess_of
from keelwatch.stability.arrays import Array, Mask
from keelwatch.stability.criteria import Check
from keelwatch.stability.forecast import Forecast, forecast
from keelwatch.stability.rules import judge

TABLES = "tables"  # the code of a loading that lies outside the ship's tables
# No change of rates cures these. The level alarms watch each tank that is filling.
_OF_ONE_TANK = (FILL.code, SLOSHING.code, CARGO_DENSITY.code)
_MOMENTS = 8
_NO_WORSE = 0.2  # of excess: how far a limit that is already broken may seem to move by noise


class Scores(NamedTuple):
    """An entry for each trial."""

    shortfall: Array  # 0 when every limit is kept, or is regained and never made worse
    nearest: Array  # the greatest excess in the limits that were in trouble
    least_gm_m: Array


class Trials:
    def __init__(self, spaces: Spaces, horizon_s: float, step_s: float) -> None:
        self.spaces, self.horizon_s, self.step_s = spaces, horizon_s, step_s
        work = spaces.work
        self.ahead = ahead = forecast(
            spaces.booklet, spaces.loading, work.rates_t_h, horizon_s, step_s, work.stops_t
        )
        excesses = _excesses(ahead.checks, ahead.series.doubted)
        self.broken = {code: float(each[0]) for code, each in excesses.items() if each[0] > 0}
        self.troubles = tuple(code for code, each in excesses.items() if each.max() > 0)
        self.first_breach_s = self._first_breach_s(ahead)

    def scores(self, rates_t_h: Array, delays_s: Array | float, span_s: float) -> Scores:
        """For rows of new rates, each with its delay. A quick look, at a few moments."""
        delays_s = np.reshape(delays_s, (-1, 1))
        rates_t_h = np.atleast_2d(rates_t_h) + 0 * delays_s
        hours = (np.arange(_MOMENTS + 1) / _MOMENTS) ** 1.5 * span_s / 3600
        ways_t = []
        for to_targets in self._ways:
            start_t = self._after(delays_s, to_targets) + 0 * rates_t_h
            low_t, high_t = self._ends_t(start_t, rates_t_h, to_targets)
            free_t = start_t[:, None] + rates_t_h[:, None] * hours[:, None]
            ways_t.append(np.clip(free_t, low_t[:, None], high_t[:, None]))
        masses_t = np.stack(ways_t, axis=1)
        series = self.spaces.afloat(masses_t.reshape(-1, masses_t.shape[-1]))
        shape = masses_t.shape[:-1]
        excesses = _excesses(judge(series), series.doubted)
        excesses = {code: each.reshape(shape) for code, each in excesses.items()}
        troubled = [each for code, each in excesses.items() if code in self.troubles]
        return Scores(
            self._shortfall(excesses),
            np.max(troubled, axis=(0, 2, 3)) if troubled else np.zeros(len(masses_t)),
            series.gm_m.reshape(shape).min(axis=(1, 2)),
        )

    def is_borne_out(self, rates_t_h: Array, delay_s: float) -> bool:
        """By the forecast itself, at each of its steps from the change on."""
        spaces = self.spaces
        for to_targets in self._ways:
            start_t = self._after(np.array([[delay_s]]), to_targets)
            low_t, high_t = self._ends_t(start_t, rates_t_h, to_targets)
            ahead = forecast(
                spaces.booklet,
                spaces.afloat(start_t).loading_at(0),
                spaces.by_space(rates_t_h),
                self.horizon_s,
                self.step_s,
                spaces.by_space(np.where(rates_t_h > 0, high_t, low_t)[0]),
            )
            excesses = _excesses(ahead.checks, ahead.series.doubted)
            if self._shortfall({code: each[None, None] for code, each in excesses.items()})[0]:
                return False
        return True

    @property
    def _ways(self) -> tuple[bool, ...]:
        return (False,) if np.isnan(self.spaces.targets_t).all() else (False, True)

    def _after(self, delays_s: Array, to_targets: bool) -> Array:
        """At the present rates."""
        masses_t, rates_t_h = self.spaces.masses_t, self.spaces.rates_t_h
        ends_t = self._ends_t(masses_t, rates_t_h, to_targets)
        after_t: Array = np.clip(masses_t + rates_t_h * delays_s / 3600, *ends_t)
        return after_t

    def _ends_t(self, start_t: Array, rates_t_h: Array, to_targets: bool) -> tuple[Array, Array]:
        """The least and the most that each space comes to."""
        spaces = self.spaces
        ends_t = np.where(rates_t_h * spaces.rates_t_h > 0, spaces.stops_t, np.nan)
        if to_targets:
            is_ahead = rates_t_h * (spaces.targets_t - spaces.masses_t) > 0
            ends_t = np.where(is_ahead & np.isnan(ends_t), spaces.targets_t, ends_t)
        low_t = np.minimum(np.fmax(np.where(rates_t_h < 0, ends_t, np.nan), 0), start_t)
        high_t = np.fmin(np.where(rates_t_h > 0, ends_t, np.nan), spaces.full_t)
        return low_t, np.maximum(high_t, start_t)

    def _shortfall(self, excesses: dict[str, Array]) -> Array:
        """Each array runs by trial, by way and by time."""
        shortfalls = []
        for code, excess in excesses.items():
            allowed = self.broken[code] + _NO_WORSE if code in self.broken else 0.0
            shortfalls.append(excess.max(axis=(1, 2)) - allowed)
            if code in self.broken:
                shortfalls.append(excess[..., -1].max(axis=1))
        total: Array = np.clip(shortfalls, 0, None).sum(axis=0)
        return total

    def _first_breach_s(self, ahead: Forecast) -> float:
        """Of a limit that is kept now. The tables may end at any time in the step before."""
        times_s = [b.in_s or 0.0 for b in ahead.breaches if b.criterion.code in self.troubles]
        if ahead.blind_from:
            times_s.append((ahead.blind_from - 1) * self.step_s)
        return min(times_s, default=np.inf)


def _excesses(checks: Mapping[str, Check], doubted: Mask) -> dict[str, Array]:
    """By code, on the optimiser's scale. Above 0 exactly where the verdict fails."""
    excesses = {code: excess_of(each) for code, each in checks.items() if code not in _OF_ONE_TANK}
    return {TABLES: np.where(doubted, UNKNOWN_EXCESS, -UNKNOWN_EXCESS), **excesses}
