"""Where the work stands on an accepted plan, and where it will go from there."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.stability import Liquid, Loading
from keelwatch.stability.arrays import Array, Mask
from keelwatch.tanks.work import lines_m3
from keelwatch_contracts.cargo import CargoPath, CargoTransfer, TankerPlan, Waypoint
from keelwatch_contracts.holds import Stop

# In tonnes for each cubic metre of a tank: how far it may be off the plan, and off its end.
_CARGO_OFF, _BALLAST_OFF, _CARGO_DONE, _BALLAST_DONE = 0.05, 0.15, 0.01, 0.04
_BALLAST_WEIGHT = 0.001  # the cargo sets the pace, and the ballast is early or late against it
_NEARLY_EMPTY = 0.02  # the tank's thermometer then reads the air, and gives no density


class Standing(NamedTuple):
    step: int  # counted from 0
    share: float  # of that step
    off_t: Array  # by tank
    off_share: float  # of its tolerance, in the tank that is furthest off
    deviations: tuple[str, ...]  # the worst first


class Follower:
    """One port's call, as a path through the masses of the cargo and ballast tanks."""

    def __init__(self, ship: Ship, plan: TankerPlan, port: int) -> None:
        self.ship, self.plan, self.port, self.call = ship, plan, port, plan.calls[port]
        self._ids = [id for id, t in ship.tanks.items() if t.carries_cargo or t.use == "ballast"]
        self._steps = [{t.tank: t for t in s.cargo + s.ballast} for s in self.call.steps]
        used = {id for step in self._steps for id in step}
        used |= {id for parcel in plan.parcels for id in parcel.tanks}
        if gone := sorted(used - {*self._ids}):
            raise InputError(f"the plan has {named('tank', gone)}, which the ship lacks.")
        self.worked = [id for id in self._ids if any(id in step for step in self._steps)]
        rows_t = [[self.call.start_t.get(id, 0.0) for id in self._ids]]
        for step in self._steps:
            pairs = zip(self._ids, rows_t[-1], strict=True)
            rows_t.append([step[id].to_t if id in step else mass_t for id, mass_t in pairs])
        self._path_t = np.array(rows_t if self._steps else rows_t * 2)
        self._is_cargo = is_cargo = np.array([ship.tank(id).carries_cargo for id in self._ids])
        self._sizes_m3 = np.array([ship.calibration(id).capacity_m3 for id in self._ids])
        self._weights = np.where(is_cargo, 1.0, _BALLAST_WEIGHT)
        is_for_slops = [ship.tank(id).use == "slop" and id not in used for id in self._ids]
        drained_t = lines_m3(ship) * np.array(is_for_slops)
        self._off_t = drained_t + self._sizes_m3 * np.where(is_cargo, _CARGO_OFF, _BALLAST_OFF)
        self._done_t = drained_t + self._sizes_m3 * np.where(is_cargo, _CARGO_DONE, _BALLAST_DONE)
        transfers = (t for step in self._steps for t in step.values() if t.to_m3)
        self._planned_t_m3 = {id: p.density_t_m3 for p in plan.parcels for id in p.tanks}
        self._planned_t_m3 |= {t.tank: t.to_t / t.to_m3 for t in transfers}

    @property
    def departure_t(self) -> dict[str, float]:
        return dict(zip(self._ids, self._path_t[-1].tolist(), strict=True))

    def locate(self, now: Loading) -> Standing:
        """By the nearest point of the path. At the end of a step, the next has begun."""
        now_t = self._row_t(now)
        starts_t, changes_t = self._path_t[:-1], np.diff(self._path_t, axis=0)
        along = (now_t - starts_t) * changes_t @ self._weights
        shares = np.clip(along / np.maximum(changes_t**2 @ self._weights, 1e-9), 0, 1)
        dues_t = starts_t + shares[:, None] * changes_t
        misfits = ((now_t - dues_t) ** 2 @ self._weights).round(3)
        step = len(misfits) - 1 - int(misfits[::-1].argmin())
        # The plan was checked with each step's ballast ending early too.
        early_t = np.clip(now_t, *np.sort([dues_t[step], self._path_t[step + 1]], axis=0))
        off_t = now_t - np.where(self._is_cargo, dues_t[step], early_t)
        return self._standing(step, float(shares[step]), off_t)

    def at_end(self, now: Loading) -> Standing:
        """Once the port's work is complete, the ballast is the crew's to move."""
        off_t = (self._row_t(now) - self._path_t[-1]) * self._is_cargo
        return self._standing(len(self._path_t) - 2, 1.0, off_t)

    def is_complete(self, now: Loading, rates_t_h: Mapping[str, float]) -> bool:
        """Under the sea limits, a ship that was left a little short has finished too."""
        near_t = self._off_t if now.mode == "sea" else self._done_t
        is_near = (np.abs(self._row_t(now) - self._path_t[-1]) <= near_t).all()
        return bool(is_near) and not any(map(rates_t_h.get, self.worked))

    def time_until_s(self, standing: Standing, step: int) -> float:
        """Until that step begins, at the plan's rates."""
        hours = [each.duration_h for each in self.call.steps[standing.step : step]]
        return 3600 * (sum(hours) - standing.share * sum(hours[:1]))

    def steps_of(self, id: str) -> list[int]:
        return [number for number, step in enumerate(self._steps) if id in step]

    def end_of_run(self, id: str, step: int) -> CargoTransfer:
        """Where a worked tank is next to be stopped or turned back; or where it last was."""
        numbers = self.steps_of(id)
        first = next((number for number in numbers if number >= step), numbers[-1])
        way = rises(self._steps[first][id])
        run = takewhile(lambda each: id in each and rises(each[id]) == way, self._steps[first:])
        return [*run][-1][id]

    def stops(self, step: int) -> tuple[Stop, ...]:
        """Those of the neighbouring steps count too, for a tank that turns early or late."""
        ends = (self.end_of_run(id, n) for n in (step - 1, step + 1, step) for id in self.worked)
        stops = (Stop(kind="tank", id=t.tank, mass_t=t.to_t, rising=rises(t)) for t in ends)
        return tuple({(stop.id, stop.rising): stop for stop in stops}.values())

    def has_left_its_start(self, id: str, now: Loading) -> bool:
        at = self._ids.index(id)
        return bool(abs(self._row_t(now)[at] - self._path_t[0, at]) > self._off_t[at])

    def holds_cargo(self, id: str, now: Loading) -> bool:
        least_m3 = _NEARLY_EMPTY * self.ship.calibration(id).capacity_m3
        return id in now.tanks and now.tanks[id].mass_t > least_m3 * now.tanks[id].density_t_m3

    def with_densities(self, now: Loading) -> Loading:
        """Each cargo tank that is nearly empty gets the density of the cargo that it is to take."""
        tanks = dict(now.tanks)
        for id in (id for parcel in self.plan.parcels for id in parcel.tanks):
            if not self.holds_cargo(id, now):
                liquid = tanks.get(id, Liquid(0.0, 1.0))
                tanks[id] = liquid._replace(density_t_m3=self._planned_t_m3[id])
        return replace(now, tanks=tanks)

    def path_ahead(
        self,
        now: Loading,
        standing: Standing,
        rates_t_h: Mapping[str, float],
        own_m3: Mapping[str, float],
    ) -> CargoPath:
        """The end of each step that is left, from what is truly on board.

        A tank whose work is over stays as it is. One that is off the plan stays as far off it,
        until the last step. `own_m3` has the final levels that the officer has changed.
        """
        now = self.with_densities(now)
        now_t, step = self._row_t(now), standing.step
        t_m3 = np.array([now.tanks[id].density_t_m3 for id in self._ids])
        planned_t_m3 = [
            self._planned_t_m3.get(id, d) for id, d in zip(self._ids, t_m3, strict=True)
        ]
        is_loaded = self._is_cargo & (self._path_t[-1] > self._path_t[0])
        # A tank is filled to a level, so heavier cargo or water gives more tonnes.
        ends_t = self._path_t * np.where(is_loaded | ~self._is_cargo, t_m3 / planned_t_m3, 1)
        for at in np.flatnonzero(is_loaded & np.isin(self._ids, [*own_m3])):
            ends_t[:, at] *= own_m3[self._ids[at]] * t_m3[at] / ends_t[-1, at]
        rows_t = ends_t[step + 1 :].copy()
        rows_t[:-1] += standing.off_t * self._is_off(standing.off_t)
        rows_t = np.clip(rows_t, 0, self._sizes_m3 * t_m3)
        is_running = (
            np.array([rates_t_h.get(id, 0.0) for id in self._ids]) * (rows_t[0] - now_t) > 0
        )
        has_begun = np.diff(self._path_t[step:], axis=0).astype(bool).cumsum(axis=0) > 0
        rows_t = np.where(has_begun | is_running, rows_t, now_t)
        # Cargo never runs back, and never past its figure.
        last_t = np.where(is_loaded, np.maximum(rows_t[-1], now_t), np.minimum(rows_t[-1], now_t))
        rows_t = np.where(
            self._is_cargo, np.clip(rows_t, *np.sort([now_t, last_t], axis=0)), rows_t
        )
        waypoints = (
            Waypoint(
                in_s=self.time_until_s(standing, step + row + 1),
                masses_t={self._ids[at]: rows_t[row, at] for at in np.flatnonzero(change_t)},
            )
            for row, change_t in enumerate(np.diff([now_t, *rows_t], axis=0))
        )
        cargoes = (id for id in self.worked if self.ship.tank(id).carries_cargo)
        densities_t_m3 = {id: now.tanks[id].density_t_m3 for id in cargoes}
        return CargoPath(waypoints=tuple(waypoints), densities_t_m3=densities_t_m3)

    def _row_t(self, now: Loading) -> Array:
        return np.array([now.tanks[id].mass_t if id in now.tanks else 0.0 for id in self._ids])

    def _is_off(self, off_t: Array) -> Mask:
        is_off: Mask = np.abs(off_t) > self._off_t
        return is_off

    def _standing(self, step: int, share: float, off_t: Array) -> Standing:
        shares = np.abs(off_t) / self._off_t
        deviations = tuple(
            f"Tank {self._ids[at]} has {abs(off_t[at]):,.0f} t "
            f"{'more' if off_t[at] > 0 else 'less'} than the plan gives it now"
            for at in np.argsort(-shares, kind="stable")[: self._is_off(off_t).sum()]
        )
        return Standing(step, share, off_t, float(shares.max()), deviations)


def rises(transfer: CargoTransfer) -> bool:
    """Whether it goes into its tank."""
    return transfer.to_t > transfer.from_t
