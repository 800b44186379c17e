"""The targets that an accepted plan gives the watch, stage by stage.

A target is a level at which a valve is to be shut. The end of a step at which a tank only changes
its rate is none, and would raise the topping-off alarms for nothing.
"""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from keelwatch.errors import InputError
from keelwatch.live.tanker.following import Follower, Standing, rises
from keelwatch.live.tanker.messages import standard_t_m3
from keelwatch.stability import Loading
from keelwatch_contracts.cargo import CargoParcel
from keelwatch_contracts.tanks import CargoPlan, TankPlan, TankTarget

Targets = Mapping[str, TankTarget]
T = TypeVar("T", TankPlan, TankTarget)

_THERE = 0.01  # of a ballast tank: so near to its figure, it needs no pumping
_SAME_DENSITY = 0.005


def targets_due(follower: Follower, standing: Standing, now: Loading, given: Targets) -> Targets:
    """For each tank that is worked in this port. `given` has those of the stage before."""
    return {
        id: (_cargo if follower.ship.tank(id).carries_cargo else _ballast)(
            follower, standing, now, given.get(id, TankTarget(tank=id, operation="idle"))
        )
        for id in follower.worked
    }


def final_m3(follower: Follower, given: Targets) -> dict[str, float]:
    """Where each tank is to end, if the target that it has now is not its last."""
    lasts = (follower.end_of_run(id, follower.steps_of(id)[-1]) for id in given)
    return {
        last.tank: last.to_m3
        for last, target in zip(lasts, given.values(), strict=True)
        if target.operation == "idle" or (target.target_m3 or 0.0) != last.to_m3
    }


def own_m3(in_force: CargoPlan, given: Targets) -> dict[str, float]:
    """The levels to which the officer has chosen to load, in place of the plan's."""
    return {
        each.tank: each.target_m3
        for each in in_force.tanks
        if each.tank in given and each.operation == "load" and each.target_m3
        if each.target_m3 != given[each.tank].target_m3
    }


def at_the_start(follower: Follower, in_force: CargoPlan, now: Loading, due: Targets) -> CargoPlan:
    """The watch's plan as a port's work begins. Bunkering, and each cargo's own figures, stay."""
    ship, plan = follower.ship, follower.plan
    oils = {each.tank: each for each in in_force.tanks}
    for asked, stowed in zip(plan.order.parcels, plan.parcels, strict=True):
        for id in stowed.tanks:
            if id in oils and follower.holds_cargo(id, now):
                _check_density(asked, oils[id])
            else:
                oils[id] = _described(id, asked)
    tanks = tuple(
        _aimed(each, due.get(id)) if ship.tank(id).carries_cargo else each
        for id, each in oils.items()
    )
    others = (each for each in in_force.targets or () if ship.tank(each.tank).use != "ballast")
    ballast = (each for id, each in due.items() if id not in oils)
    name = f"Plan {plan.id}, {follower.call.port}"
    return in_force.model_copy(
        update={"name": name, "tanks": tanks, "targets": (*others, *ballast)}
    )


def moved_on(in_force: CargoPlan, given: Targets, due: Targets) -> CargoPlan:
    """The watch's plan for the next stage. A target that the officer has changed is kept."""

    def updated(entries: tuple[T, ...]) -> Iterator[T]:
        for each in entries:
            is_ours = each.tank in given and each == _aimed(each, given[each.tank])
            yield _aimed(each, due[each.tank]) if is_ours else each

    tanks, targets = tuple(updated(in_force.tanks)), tuple(updated(in_force.targets or ()))
    return in_force.model_copy(update={"tanks": tanks, "targets": targets})


def _cargo(follower: Follower, standing: Standing, now: Loading, given: TankTarget) -> TankTarget:
    """Idle until its turn is near, so that another grade that gets into it is an alarm."""
    id, first = given.tank, follower.steps_of(given.tank)[0]
    last = follower.end_of_run(id, follower.steps_of(id)[-1])
    is_near = (
        follower.time_until_s(standing, first) <= follower.ship.particulars.loading.topping_off_s
    )
    # One that is worked out of its turn has its level watched too.
    if not (is_near or given.operation != "idle" or follower.has_left_its_start(id, now)):
        return TankTarget(tank=id, operation="idle", target_m3=last.to_m3 or None)
    return _to(id, last.to_m3, rises(last))


def _ballast(follower: Follower, standing: Standing, now: Loading, given: TankTarget) -> TankTarget:
    """It goes the way that its contents need, or a tank that is late would seem to be there."""
    id = given.tank
    to_m3 = follower.end_of_run(id, standing.step).to_m3
    if given.operation != "idle" and (given.target_m3 or 0.0) == to_m3:
        return given
    to_go_m3 = to_m3 - now.tanks[id].mass_t / now.tanks[id].density_t_m3
    if abs(to_go_m3) < _THERE * follower.ship.calibration(id).capacity_m3:
        return TankTarget(tank=id, operation="idle")
    return _to(id, to_m3, to_go_m3 > 0)


def _to(id: str, to_m3: float, is_rising: bool) -> TankTarget:
    """A tank that is emptied has no level to stop at."""
    if is_rising:
        return TankTarget(tank=id, operation="load", target_m3=to_m3)
    return TankTarget(tank=id, operation="discharge", target_m3=to_m3 or None)


def _aimed(entry: T, target: TankTarget | None) -> T:
    target = target or TankTarget(tank=entry.tank, operation="idle")
    return entry.model_copy(update=target.model_dump(include={"operation", "target_m3"}))


def _described(id: str, parcel: CargoParcel) -> TankPlan:
    if (density_t_m3 := standard_t_m3(parcel)) is None:
        raise InputError(f"the density of {parcel.name} in tank {id} is not known. Give it.")
    return TankPlan(
        tank=id,
        operation="idle",
        grade=parcel.grade or parcel.name,
        group=parcel.group,
        density_kg_m3=1000 * density_t_m3,
        loading_temperature_c=parcel.temperature_c,
        max_temperature_c=parcel.max_temperature_c,
    )


def _check_density(parcel: CargoParcel, in_force: TankPlan) -> None:
    """The tonnes on board were worked out with the watch's figure."""
    asked_t_m3, used_t_m3 = standard_t_m3(parcel), in_force.density_kg_m3 / 1000
    if parcel.on_board and asked_t_m3 and abs(asked_t_m3 / used_t_m3 - 1) > _SAME_DENSITY:
        raise InputError(
            f"the order gives {parcel.name} {asked_t_m3:.4f} t/m³, but tank {in_force.tank} is "
            f"watched with {used_t_m3:.4f} t/m³. Correct one of the two, and plan again."
        )
