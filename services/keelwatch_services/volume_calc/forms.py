"""The cargo plan, the targets for fuel and ballast, and what the ship is doing."""

from typing import get_args

from keelwatch.errors import InputError
from keelwatch.ship_units import Unit
from keelwatch.tanks.petroleum import vcf
from keelwatch.tanks.plan import PlannedTank, PlannedTarget
from keelwatch_contracts.operation import (
    CONFIRM_STOP,
    SAY_OPERATION,
    Activity,
    ConfirmStop,
    SayOperation,
)
from keelwatch_contracts.tanks import (
    SET_PLAN,
    SET_TARGETS,
    CargoPlan,
    SetTargets,
    TankPlan,
    TankTarget,
)
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms

_TARGETS = ("target_pct", "target_m3", "target_ullage_m")


def set_plan(form: Fields) -> list[Entry]:
    name = form.text("name")
    typed = [_tank(row) for row in form.rows("tanks") if row.has("operation")]
    grades = {each.grade.casefold(): each.grade for each in reversed(typed)}  # as first spelt
    tanks = tuple(t.model_copy(update={"grade": grades[t.grade.casefold()]}) for t in typed)
    if not tanks:
        raise InputError("no tank is in the plan. Choose an operation for at least one.")
    plan = CargoPlan(time=form.time, name=name, operator=form.operator, tanks=tanks)
    words = "; ".join(_words(each, form.units.volume) for each in tanks)
    return [Entry(SET_PLAN, plan, f"Cargo plan '{name}': {words}")]


def clear_plan(form: Fields) -> list[Entry]:
    plan = CargoPlan(time=form.time, name="", operator=form.operator, tanks=())
    return [Entry(SET_PLAN, plan, "Cargo plan cleared")]


def set_targets(form: Fields) -> list[Entry]:
    rows = list(form.rows("targets"))
    for row in rows:
        if row.has("target") and not row.has("operation"):
            with row.blaming("operation"):
                raise InputError("choose what this tank is to do, or clear its target.")
    targets = tuple(_target(row) for row in rows if row.has("operation"))
    tanks = tuple(row.choice("tank", tuple(form.ship.tanks)) for row in rows)
    order = SetTargets(time=form.time, operator=form.operator, tanks=tanks, targets=targets)
    words = "; ".join(
        f"{each.tank} {each.operation}{_to(each, form.units.volume)}" for each in targets
    )
    return [Entry(SET_TARGETS, order, f"Targets: {words or 'none'}")]


def say_operation(form: Fields) -> list[Entry]:
    activities = tuple(each for each in get_args(Activity) if form.has(each))
    order = SayOperation(time=form.time, operator=form.operator, activities=activities)
    words = ", ".join(activities) or "as the instruments show"
    return [Entry(SAY_OPERATION, order, f"Operation: {words}")]


def confirm_stop(form: Fields) -> list[Entry]:
    ticked = (row for row in form.rows("tanks") if row.has("stopped"))
    if not (tanks := tuple(row.choice("tank", tuple(form.ship.tanks)) for row in ticked)):
        raise InputError("tick each tank that you have checked.")
    order = ConfirmStop(time=form.time, operator=form.operator, tanks=tanks)
    return [Entry(CONFIRM_STOP, order, f"Confirmed: tank {', '.join(tanks)} takes no more")]


def _target_keys(row: Fields) -> dict[str, object]:
    keys: dict[str, object] = {
        "tank": row.choice("tank", tuple(row.ship.tanks)),
        "operation": row.raw("operation"),
    }
    if row.has("topping_off_rate_m3_h"):
        keys["topping_off_rate_m3_h"] = row.measure("topping_off_rate_m3_h", row.units.rate)
    if row.has("target") or row.raw("operation") == "load":
        kind = row.choice("target_kind", _TARGETS)
        is_volume = kind == "target_m3"
        keys[kind] = row.measure("target", row.units.volume) if is_volume else row.number("target")
    return keys


def _target(row: Fields) -> TankTarget:
    keys = _target_keys(row)
    with row.blaming("target"):
        target = PlannedTarget.model_validate(keys)
        target_m3 = target.target_volume_m3(row.ship)
    return TankTarget.model_validate(target.model_dump() | {"target_m3": target_m3})


def _tank(row: Fields) -> TankPlan:
    keys: dict[str, object] = {
        **_target_keys(row),
        "grade": row.text("grade"),
        "group": row.choice("group", ("crude", "products", "lube")),
        "density_kg_m3": row.number("density_kg_m3"),
        "max_temperature_c": row.number("max_temperature_c"),
        **row.numbers("loading_temperature_c", "min_temperature_c"),
    }
    with row.blaming("target"):
        tank = PlannedTank.model_validate(keys)
        target_m3 = tank.target_volume_m3(row.ship)
    with row.blaming("density_kg_m3"):
        vcf(tank.group, tank.density_kg_m3, 15.0)
    return TankPlan.model_validate(tank.model_dump() | {"target_m3": target_m3})


def _words(tank: TankPlan, unit: Unit) -> str:
    cargo = f"{tank.grade} ({tank.density_kg_m3:g} kg/m³)"
    return f"{tank.tank} {tank.operation} {cargo}{_to(tank, unit)}"


def _to(planned: TankPlan | TankTarget, unit: Unit) -> str:
    return "" if planned.target_m3 is None else f" to {unit.words(planned.target_m3, 1)}"


FORMS = Forms(
    asks=(SET_PLAN, SET_TARGETS, SAY_OPERATION, CONFIRM_STOP),
    by_name={
        "cargo-plan": set_plan,
        "clear-cargo-plan": clear_plan,
        "targets": set_targets,
        "operation": say_operation,
        "confirm-stop": confirm_stop,
    },
)
