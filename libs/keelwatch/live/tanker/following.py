"""Where the work stands on an accepted plan, and the targets that the plan gives the watch."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.tanker.order import Parcel
from keelwatch_contracts.cargo import CargoTransfer, TankerPlan
from keelwatch_contracts.holds import Stop
from keelwatch_contracts.stability import Stability
from keelwatch_contracts.tanks import TankPlan, TankTarget

# In tonnes for each cubic metre of a tank: how far it may be off the plan, and off its end.
_CARGO_OFF, _BALLAST_OFF, _CARGO_DONE, _BALLAST_DONE = 0.05, 0.15, 0.01, 0.04
_BALLAST_WEIGHT = 0.001  # the cargo sets the pace, and the ballast is early or late against it


class Standing(NamedTuple):
    step: int  # counted from 0
    time_left_s: float
    deviations: tuple[str, ...]
    is_complete: bool


def aboard_t(ship: Ship, message: Stability | None) -> dict[str, float]:
    """What each tank holds.

    Raises:
        InputError: If that is not known of a tank for cargo or ballast.
    """
    if message is None:
        raise InputError("the stability calculation is silent. Try again, or call the engineer.")
    known = {
        tank.id: tank.mass_t
        for tank in message.tanks
        if tank.mass_t is not None and tank.source in ("measured", "entered")
    }
    if unknown := [id for id in _worked_tanks(ship) if id not in known]:
        raise InputError(f"the contents of {named('tank', unknown)} are not known. Enter a dip.")
    return known


class Follower:
    """One port's call, as a path through the masses of the cargo and ballast tanks."""

    def __init__(self, ship: Ship, plan: TankerPlan, port: int) -> None:
        self._ship, self._plan, self._call = ship, plan, plan.calls[port]
        self._ids = _worked_tanks(ship)
        self._transfers = [{t.tank: t for t in s.cargo + s.ballast} for s in self._call.steps]
        if gone := sorted({id for step in self._transfers for id in step} - {*self._ids}):
            raise InputError(f"the plan has {named('tank', gone)}, which the ship lacks.")
        rows_t = [[self._call.start_t.get(id, 0.0) for id in self._ids]]
        for step in self._transfers:
            pairs = zip(self._ids, rows_t[-1], strict=True)
            rows_t.append([step[id].to_t if id in step else mass_t for id, mass_t in pairs])
        self._path_t = np.array(rows_t if self._transfers else rows_t * 2)
        is_cargo = np.array([ship.tank(id).carries_cargo for id in self._ids])
        sizes_m3 = np.array([ship.calibration(id).capacity_m3 for id in self._ids])
        self._weights = np.where(is_cargo, 1.0, _BALLAST_WEIGHT)
        self._off_t = sizes_m3 * np.where(is_cargo, _CARGO_OFF, _BALLAST_OFF)
        self._done_t = sizes_m3 * np.where(is_cargo, _CARGO_DONE, _BALLAST_DONE)

    @property
    def departure_t(self) -> dict[str, float]:
        return dict(zip(self._ids, self._path_t[-1].tolist(), strict=True))

    def locate(self, masses_t: Mapping[str, float]) -> Standing:
        """By the nearest point of the path. At the end of a step, the next has begun."""
        now_t = np.array([masses_t[id] for id in self._ids])
        starts_t, changes_t = self._path_t[:-1], np.diff(self._path_t, axis=0)
        along = (now_t - starts_t) * changes_t @ self._weights
        shares = np.clip(along / np.maximum(changes_t**2 @ self._weights, 1e-9), 0, 1)
        offs_t = now_t - starts_t - shares[:, None] * changes_t
        step = len(offs_t) - 1 - int((offs_t[::-1] ** 2 @ self._weights).round(3).argmin())
        deviations = tuple(
            f"Tank {id} has {abs(off_t):,.0f} t {'more' if off_t > 0 else 'less'} than the plan "
            "gives it now"
            for id, off_t, most_t in zip(self._ids, offs_t[step], self._off_t, strict=True)
            if abs(off_t) > most_t
        )
        hours = [each.duration_h for each in self._call.steps[step:]]
        left_h = sum(hours) - float(shares[step]) * sum(hours[:1])
        is_complete = bool((np.abs(now_t - self._path_t[-1]) <= self._done_t).all())
        return Standing(step, 3600 * left_h, deviations, is_complete)

    def stops(self, step: int) -> tuple[Stop, ...]:
        """Where each tank that runs in this step is next to be stopped."""
        ends = (self._end_of_run(id, step) for now in self._transfers[step:][:1] for id in now)
        return tuple(
            Stop(kind="tank", id=end.tank, mass_t=end.to_t, rising=_rises(end)) for end in ends
        )

    def cargo_targets(self) -> Iterator[TankPlan]:
        """Each tank of the stow, at its figure for this port."""
        for asked, stowed in zip(self._plan.order.parcels, self._plan.parcels, strict=True):
            density_kg_m3 = 1000 * Parcel.model_validate(asked.model_dump()).standard_t_m3
            for id in stowed.tanks:
                last = next((step[id] for step in reversed(self._transfers) if id in step), None)
                yield TankPlan(
                    tank=id,
                    operation=_operation(last) if last else "idle",
                    grade=asked.grade or asked.name,
                    group=asked.group,
                    density_kg_m3=density_kg_m3,
                    target_m3=last.to_m3 if last else None,
                    loading_temperature_c=asked.temperature_c,
                    max_temperature_c=asked.max_temperature_c,
                )

    def ballast_targets(self, step: int) -> Iterator[TankTarget]:
        """Each tank up to where it next turns back; most never do, and have their last figure."""
        for id in (id for id in self._ids if not self._ship.tank(id).carries_cargo):
            ahead = [each[id] for each in self._transfers[step:] if id in each]
            behind = [each[id] for each in self._transfers[:step] if id in each]
            if not (run := ahead[:1] or behind[-1:]):
                continue
            for each in ahead[1:]:
                if _rises(each) != _rises(run[0]):
                    break
                run.append(each)
            yield TankTarget(tank=id, operation=_operation(run[-1]), target_m3=run[-1].to_m3)

    def _end_of_run(self, id: str, step: int) -> CargoTransfer:
        end = self._transfers[step][id]
        for later in self._transfers[step + 1 :]:
            if id not in later or _rises(later[id]) != _rises(end):
                break
            end = later[id]
        return end


def _rises(transfer: CargoTransfer) -> bool:
    return transfer.to_t > transfer.from_t


def _operation(transfer: CargoTransfer) -> Literal["load", "discharge"]:
    return "load" if _rises(transfer) else "discharge"


def _worked_tanks(ship: Ship) -> list[str]:
    return [id for id, tank in ship.tanks.items() if tank.carries_cargo or tank.use == "ballast"]
