"""A cargo plan's file, as the message that sets it."""

from datetime import datetime
from pathlib import Path

from keelwatch.ship import Ship
from keelwatch.tanks.plan import read_plan
from keelwatch_contracts.tanks import CargoPlan, TankPlan


def read_cargo_plan(path: Path, ship: Ship, operator: str, time: datetime) -> CargoPlan:
    plan, targets_m3 = read_plan(path, ship)
    tanks = tuple(
        TankPlan.model_validate(tank.model_dump() | {"target_m3": target_m3})
        for tank, target_m3 in zip(plan.tanks, targets_m3, strict=True)
    )
    return CargoPlan(time=time, name=plan.name, operator=operator, tanks=tanks)
