"""The tanks, the plan and the operation at one moment: what the checks on liquids look at."""

from collections.abc import Mapping
from typing import NamedTuple

from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.account import GAIN, LOSS
from keelwatch_contracts.operation import Operation
from keelwatch_contracts.tanks import TankPlan, TankState, TankTarget

PLANNED_WORK = {GAIN: "load", LOSS: "discharge"}
_REACHED_SHARE = 0.0025  # of capacity: a crew stops this near to a target


class Scene(NamedTuple):
    now_s: float
    tanks: Mapping[str, TankState]  # all of them
    plan: Mapping[str, TankPlan | TankTarget]
    operation: Operation
    flow_m3_h: float | None  # through the manifolds, either way. None where it is not metered
    is_corrected: bool  # for a trim and a heel that are both known

    def is_planned_to(self, tank_id: str, operation: str) -> bool:
        return tank_id in self.plan and self.plan[tank_id].operation == operation

    def has_reached_target(self, tank_id: str, within_share: float = _REACHED_SHARE) -> bool:
        planned, tank = self.plan.get(tank_id), self.tanks[tank_id]
        if planned is None or planned.target_m3 is None or tank.volume_m3 is None:
            return False
        volume_m3 = tank.volume_m3 if tank.steady_volume_m3 is None else tank.steady_volume_m3
        short_m3 = (planned.target_m3 - volume_m3) * (1 if planned.operation == "load" else -1)
        return not tank.level_doubt and short_m3 <= within_share * tank.capacity_m3

    def is_stop_confirmed_since(self, tank_id: str, time_s: float) -> bool:
        ago_s = self.operation.stops_confirmed_s.get(tank_id)
        return ago_s is not None and self.now_s - ago_s >= time_s


def system_of(tank: Tank) -> str:
    """Tanks of one system share pumps and lines."""
    return "cargo" if tank.carries_cargo else tank.use


def manifold_flow_m3_h(ship: Ship, signals: Signals) -> float | None:
    """None with no meter, or with one lost. Meters are often unsigned, so this is a size."""
    meters = (f"manifold.{manifold.id}.flow" for manifold in ship.particulars.manifolds)
    flows_m3_h = [signals.value(meter) for meter in meters if signals.heard_of(meter)]
    if not flows_m3_h or None in flows_m3_h:
        return None
    return abs(sum(filter(None, flows_m3_h)))
