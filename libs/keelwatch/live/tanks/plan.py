"""A cargo plan as a message: read from its file, and checked against the ship."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.limits import WARM_FILL
from keelwatch.settings import repeated
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.petroleum import expansion, vcf
from keelwatch.tanks.plan import read_plan
from keelwatch_contracts.tanks import CargoPlan, SetTargets, TankPlan, TankState, TankTarget

_FULL_SHARE = 1.0001
_PAST_SHARE = 0.01  # a tank that is this far past its target was hardly meant to be


def read_cargo_plan(path: Path, ship: Ship, operator: str, time: datetime) -> CargoPlan:
    """A plan's file, as the message that sets it."""
    plan, targets_m3 = read_plan(path, ship)
    keys = [
        each.model_dump() | {"target_m3": target_m3}
        for each, target_m3 in zip((*plan.tanks, *plan.targets), targets_m3, strict=True)
    ]
    tanks = tuple(map(TankPlan.model_validate, keys[: len(plan.tanks)]))
    targets = tuple(map(TankTarget.model_validate, keys[len(plan.tanks) :]))
    return CargoPlan(time=time, name=plan.name, operator=operator, tanks=tanks, targets=targets)


def with_targets_kept(plan: CargoPlan, before: CargoPlan | None, ship: Ship) -> CargoPlan:
    """A plan that says nothing of targets leaves the bunkering and the ballast as they were."""
    if plan.targets is not None or before is None:
        return plan
    named = plan.by_tank()
    fuel = [t for t in before.tanks if t.tank not in named and not ship.tank(t.tank).carries_cargo]
    targets = tuple(each for each in before.targets or () if each.tank not in named)
    return plan.model_copy(update={"tanks": (*plan.tanks, *fuel), "targets": targets})


def with_targets_set(plan: CargoPlan, order: SetTargets) -> CargoPlan:
    """The plan, with those tanks' entries replaced."""
    gone = {*order.tanks, *(each.tank for each in order.targets)}
    tanks = tuple(each for each in plan.tanks if each.tank not in gone)
    targets = (*(each for each in plan.targets or () if each.tank not in gone), *order.targets)
    return plan.model_copy(update={"tanks": tanks, "targets": targets})


def check_plan(plan: CargoPlan, ship: Ship) -> None:
    """Refuse a plan that does not fit this ship's tanks, or the petroleum tables."""
    planned: tuple[TankPlan | TankTarget, ...] = (*plan.tanks, *(plan.targets or ()))
    if twice := repeated([each.tank for each in planned]):
        raise InputError(f"tank '{twice}' is in the plan twice. Remove one.")
    for each in planned:
        tank = ship.tank(each.tank)
        try:
            _check_kind(each, tank)
            _check_tank(each, ship.calibrations[each.tank].capacity_m3)
        except InputError as error:
            raise InputError(f"tank '{each.tank}': {error}") from error


def _check_kind(planned: TankPlan | TankTarget, tank: Tank) -> None:
    if isinstance(planned, TankTarget) and tank.carries_cargo:
        raise InputError("it is for cargo. Plan it with its grade and density, under [[tanks]].")
    if isinstance(planned, TankPlan) and tank.use in ("ballast", "fresh-water", "void"):
        raise InputError("it is not for oil. Give it only a target, under [[targets]].")


def _check_tank(tank: TankPlan | TankTarget, capacity_m3: float) -> None:
    if tank.target_m3 is None and tank.operation == "load":
        raise InputError("it is to be loaded, and has no target. Give one.")
    if (tank.target_m3 or 0) > capacity_m3 * _FULL_SHARE:
        raise InputError(f"the target is more than its {capacity_m3:.1f} m³. Lower it.")
    if isinstance(tank, TankPlan):
        for given_c in (tank.loading_temperature_c, tank.max_temperature_c):
            vcf(tank.group, tank.density_kg_m3, 15.0 if given_c is None else given_c)
        if tank.min_temperature_c is not None and tank.min_temperature_c >= tank.max_temperature_c:
            raise InputError("its lowest temperature is not below its highest. Correct one.")


def warm_fill_pct(tank: TankPlan, capacity_m3: float, temperature_c: float) -> float | None:
    """The planned fill, loaded at `temperature_c`, at the voyage's highest temperature."""
    if tank.operation != "load" or tank.target_m3 is None:
        return None
    growth = expansion(tank.group, tank.density_kg_m3, temperature_c, tank.max_temperature_c)
    return round(100 * tank.target_m3 * max(growth, 1.0) / capacity_m3, 4)


def plan_warnings(planned: TankPlan | TankTarget, tank: TankState) -> Iterator[str]:
    """What the officer who sets a plan should know about one of its tanks."""
    if tank.volume_m3 is None:
        yield f"tank {tank.id} cannot be watched: {tank.problems[0]}"
    elif planned.target_m3 is not None and planned.operation != "idle":
        way = 1 if planned.operation == "load" else -1
        if way * (tank.volume_m3 - planned.target_m3) > _PAST_SHARE * tank.capacity_m3:
            yield (
                f"tank {tank.id} holds {tank.volume_m3:.0f} m³, and is to {planned.operation} "
                f"to {planned.target_m3:.0f} m³. Check its target and its unit"
            )
    if not isinstance(planned, TankPlan):
        return
    if planned.target_m3 and tank.warm_fill_pct and WARM_FILL.is_broken_by(tank.warm_fill_pct):
        safe_m3 = planned.target_m3 * WARM_FILL.value / tank.warm_fill_pct
        yield (
            f"tank {tank.id} will be {tank.warm_fill_pct:.1f} % full at "
            f"{planned.max_temperature_c:g} °C. Load at most {int(safe_m3)} m³"
        )
