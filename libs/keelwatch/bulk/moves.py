"""The steps that could come next, and how much work each would leave."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.alongside import NO_HOLD, Alongside
from keelwatch.stability.arrays import Array, Indices, Mask

_LARGEST_POUR = 0.6  # of a hold's cargo, so that each hold has two pours or more
_POUR_SHARES = (1.0, 0.8, 0.62, 0.45, 0.3, 0.15)
_PAIRED_SHARES = (1.0, 0.7, 0.45, 0.25)
_WAIT_SHARES = (1.0, 0.5, 0.25, 0.1)
_SLIVER = 0.12  # of a tank's job: not worth starting, or leaving
_DRY = 0.03
_LEVEL_DEG = 0.15  # a list that is not worth a pump
# What each costs, in pours: the whole job's time again; all the ballast; each tank left slack.
_TIME, _BALLAST, _SLACK = 15.0, 3.0, 0.1


class Options(NamedTuple):
    holds: Indices  # of two that are worked together, the forward one
    ends_t: Array


class Moves:
    """From `start_t` towards `goal_t`, never away from it. Twin tanks are pumped together."""

    def __init__(
        self, alongside: Alongside, start_t: Array, goal_t: Array, turns: Indices | None = None
    ) -> None:
        """`turns` has a number for each hold. A hold waits until those of lower turns are done."""
        self._alongside, self._layout = alongside, (layout := alongside.layout)
        self._goal_t, changes_t = goal_t, goal_t - start_t
        self._turns = np.zeros(len(layout.holds), int) if turns is None else turns
        lots_t = np.maximum(start_t, goal_t)[layout.cargo]
        self._round_t = 10.0 ** math.floor(math.log10(layout.unit_t))
        self._largest_t = np.maximum(self._rounded(_LARGEST_POUR * lots_t), 10 * layout.unit_t)
        # A pour near an end of the ship is cut short by the trim that it causes.
        half_way_t = (start_t + goal_t) / 2
        half_way_t[layout.ballast] *= ~layout.water.emptied
        afloat = alongside.series(half_way_t).afloat
        arms_m = np.maximum(np.abs(layout.x_m[layout.cargo] - afloat.lcf_m[0]), 1)
        by_trim_t = alongside.limits.max_trim_m * 100 * afloat.mct_tm_cm[0] / arms_m
        self._usual_t = np.minimum(self._largest_t, by_trim_t)
        moving = [at for at in np.flatnonzero(changes_t).tolist() if at >= len(layout.holds)]
        groups = [[a, b] for a, b in layout.twins if changes_t[a] * changes_t[b] > 0]
        groups += [[at] for at in moving if not any(at in group for group in groups)]
        self._members = np.array([np.isin(range(len(start_t)), g) for g in groups], dtype=float)
        self._members = self._members.reshape(len(groups), len(start_t))
        self._groups_x_m = np.array([layout.x_m[group[0]] for group in groups])
        self._is_hold = self._members[:, layout.ballast] @ layout.water.emptied > 0
        self._jobs_h = self._pumping_h(start_t)
        moments_tm = changes_t * layout.y_m
        self._is_lopsided = np.abs(self._members @ moments_tm).sum() > layout.unit_t / 10
        self._goal_tm = self._heeling_tm(goal_t[None])[0][0]
        self._least_h = max(float(np.max(alongside.hours(changes_t))), 1e-6)
        full_t = np.concatenate([0 * lots_t, layout.full_tanks_t])
        self._stripped = (changes_t < 0) & (goal_t < _DRY * full_t)

    def to_strip(self, masses_t: Array) -> Indices:
        """How many tanks are still to be pumped dry."""
        counts: Indices = ((masses_t != self._goal_t) & self._stripped).sum(axis=-1)
        return counts

    def is_done(self, masses_t: Array) -> Mask:
        done: Mask = (masses_t == self._goal_t).all(axis=-1)
        return done

    def work_left(self, masses_t: Array, spent_h: Array) -> Array:
        """An estimate in pours, with lost time and late ballast counted as pours too."""
        left_t = self._goal_t - masses_t
        pours = np.abs(left_t[:, self._layout.cargo]) / self._usual_t
        loader_h, pumps_h = self._alongside.hours(left_t)
        jobs_left = self._pumping_h(masses_t) / self._jobs_h
        work: Array = (
            (np.ceil(pours - 1e-9) + pours).sum(axis=1) / 2 / self._alongside.order.loaders
            + _TIME * (spent_h + np.maximum(loader_h, pumps_h)) / self._least_h
            + _BALLAST * pumps_h / max(self._jobs_h.sum(), 1e-9)
            + _SLACK * ((jobs_left > 0) & (jobs_left < 1 - 1e-9)).sum(axis=1)
        )
        return work

    def after(self, masses_t: Array, held_back_t: Array) -> Options:
        """`held_back_t` is the cargo that has to wait until the tanks are stripped."""
        layout, left_t = self._layout, self._goal_t - masses_t
        pumping_h = self._pumping_h(masses_t)
        holds, ends_t = [], []
        for worked, pours_t in self._pours(masses_t, held_back_t):
            hours = pours_t.max(axis=1) / self._alongside.loader_rate_t_h
            rows_t = self._pumped(masses_t, pumping_h, hours, layout.x_m[worked].mean())
            rows_t[:, :, worked] = np.where(
                pours_t == np.abs(left_t[worked]),
                self._goal_t[worked],
                masses_t[worked] + np.sign(left_t[worked]) * pours_t,
            )
            ends_t.append(rows_t.reshape(-1, len(masses_t)))
            holds += [max(worked, key=layout.x_m.__getitem__)] * len(ends_t[-1])
        if pumping_h.any():
            # Were there no least wait, the search could put off a bad step for ever.
            waits_h = np.maximum(pumping_h.sum() * np.array(_WAIT_SHARES), self._jobs_h.mean())
            rows_t = self._pumped(masses_t, pumping_h, waits_h)
            rows_t = rows_t.reshape(-1, len(masses_t))
            ends_t.append(rows_t[(rows_t != masses_t).any(axis=1)])
            holds += [NO_HOLD] * len(ends_t[-1])
        every_t = np.vstack(ends_t)
        if self._is_lopsided:
            every_t = self._upright(masses_t, every_t)
        distinct = {row.tobytes(): number for number, row in enumerate(every_t)}
        kept = np.array(list(distinct.values()))
        if held_back_t.any():
            ashore_t = np.abs(self._goal_t - every_t[kept])[:, layout.cargo]
            early = (ashore_t < held_back_t - 0.5).any(axis=1)
            kept = kept[~early | (self.to_strip(every_t[kept]) == 0)]
        return Options(np.array(holds)[kept], every_t[kept])

    def _pours(self, masses_t: Array, held_back_t: Array) -> Iterator[tuple[list[int], Array]]:
        """Holds that could be worked next, each with rows of tonnes for them."""
        left_t = np.abs(self._goal_t - masses_t)[self._layout.cargo]
        if not (waiting := left_t > 0).any():
            return
        due = waiting & (self._turns == self._turns[waiting].min())
        ready = np.flatnonzero(due & ~self._layout.flooded(masses_t)).tolist()
        choices_t = {hold: self._pours_t(hold, left_t[hold], held_back_t[hold]) for hold in ready}
        for hold in ready:
            yield [hold], choices_t[hold][:, None]
        for pair in map(list, combinations(ready, 2)) if self._alongside.order.loaders > 1 else ():
            # Equal pours keep both loaders busy. The largest and the even ones finish the holds.
            largest_t = np.array([choices_t[hold][-1] for hold in pair])
            equal_t = self._rounded(largest_t.min() * np.array(_PAIRED_SHARES))
            even_t = self._rounded(left_t[pair] / np.ceil(left_t[pair] / self._usual_t[pair]))
            pours_t = np.vstack([np.column_stack([equal_t, equal_t]), largest_t, even_t])
            least_t = np.array([self._least_t(hold, left_t[hold]) for hold in pair])
            pours_t = np.where(left_t[pair] - pours_t < least_t, left_t[pair], pours_t)
            yield pair, np.unique(np.maximum(pours_t, least_t), axis=0)

    def _heeling_tm(self, masses_t: Array) -> tuple[Array, Array]:
        """The moment to starboard, and the moment that gives a list too small to matter."""
        series = self._alongside.series(masses_t)
        lever_m = np.maximum(series.gm_m, 0) * math.tan(math.radians(_LEVEL_DEG))
        return series.displacement_t * series.masses.tcg_m, series.displacement_t * lever_m

    def _upright(self, start_t: Array, ends_t: Array) -> Array:
        """Each end with as much more of the pumping done as takes its list away.

        The goal is upright, so the work that is left always has enough that heels the right way.
        """
        ballast, goal_t = self._layout.ballast, self._goal_t[self._layout.ballast]
        heeling_tm, level_tm = self._heeling_tm(ends_t)
        needed_tm = self._goal_tm - heeling_tm
        needed_tm[np.abs(needed_tm) < level_tm] = 0
        left_t = goal_t - ends_t[:, ballast]
        y_m = self._layout.y_m[ballast]
        useful_tm = np.maximum(left_t * y_m * np.sign(needed_tm)[:, None], 0)
        # Tanks that are being pumped go first, and then those with the longest lever.
        pumped = (ends_t != start_t)[:, ballast]
        order = np.argsort(-np.abs(y_m) * (1 + pumped), axis=1, kind="stable")
        queue_tm = np.take_along_axis(useful_tm, order, axis=1)
        used_tm = np.clip(np.abs(needed_tm)[:, None] - queue_tm.cumsum(axis=1) + queue_tm, 0, None)
        shares = np.empty_like(queue_tm)
        np.put_along_axis(shares, order, used_tm / np.maximum(queue_tm, 1e-9), axis=1)
        more_t = (np.minimum(shares, 1) * (useful_tm > 0) * left_t).round()
        finished = (more_t != 0) & (np.abs(more_t) > np.abs(left_t) - 1)
        ends_t[:, ballast] = np.where(finished, goal_t, ends_t[:, ballast] + more_t)
        return ends_t

    def _least_t(self, hold: int, left_t: float) -> float:
        return float(min(max(2 * self._layout.unit_t, self._usual_t[hold] / 15), left_t))

    def _rounded(self, masses_t: Array) -> Array:
        return np.ceil(masses_t / self._round_t) * self._round_t

    def _pours_t(self, hold: int, left_t: float, held_back_t: float) -> Array:
        largest_t = min(self._largest_t[hold], left_t)
        even_t = left_t / math.ceil(left_t / self._usual_t[hold])
        pours_t = self._rounded(np.append(largest_t * np.array(_POUR_SHARES), even_t))
        pours_t = np.append(pours_t, min(left_t - held_back_t, largest_t))
        least_t = self._least_t(hold, left_t)
        pours_t = np.where(left_t - pours_t < least_t, left_t, pours_t)
        return np.unique(pours_t[pours_t >= least_t])

    def _pumping_h(self, masses_t: Array) -> Array:
        """What is left of each group's job."""
        ballast = self._layout.ballast
        left_m3 = np.abs(self._goal_t - masses_t)[..., ballast] / self._layout.densities_t_m3
        hours: Array = left_m3 @ self._members[:, ballast].T / self._alongside.pump_rate_m3_h
        return hours

    def _pumped(
        self, masses_t: Array, pumping_h: Array, hours: Array, near_m: float | None = None
    ) -> Array:
        """The masses after so many hours, for each of some orders in which to take the tanks."""
        x_m, middle_m = self._groups_x_m, self._layout.booklet.ship.particulars.lpp_m / 2
        keys = [x_m, -x_m, np.abs(x_m - middle_m), -np.abs(x_m - middle_m)]
        keys += [] if near_m is None else [np.abs(x_m - near_m)]
        begun = pumping_h < self._jobs_h - 1e-9
        shares = np.zeros((len(keys) + 1, len(hours), len(x_m)))  # in the last, the pumps rest
        for number, key in enumerate(keys):
            order = np.lexsort((key, ~begun, ~self._is_hold))
            queue_h = pumping_h[order]
            run_h = np.clip(hours[:, None] - (queue_h.cumsum() - queue_h), 0, queue_h)
            sliver_h = _SLIVER * np.minimum(self._jobs_h[order], hours[:, None])
            share = np.where(run_h < sliver_h, 0, run_h / np.maximum(queue_h, 1e-12))
            shares[number][:, order] = np.where(
                (run_h > 0) & (queue_h - run_h < sliver_h), 1, share
            )
        done = shares @ self._members
        partly_t = masses_t + (done * (self._goal_t - masses_t)).round()
        low_t, high_t = np.minimum(masses_t, self._goal_t), np.maximum(masses_t, self._goal_t)
        return np.where(done == 1, self._goal_t, np.clip(partly_t, low_t, high_t))
