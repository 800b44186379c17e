"""The cargo plan of a tanker."""

from keelwatch.errors import InputError
from keelwatch.tanks.petroleum import vcf
from keelwatch.tanks.plan import PlannedTank
from keelwatch_contracts.tanks import SET_PLAN, CargoPlan, TankPlan
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms

_TARGETS = ("target_pct", "target_m3", "target_ullage_m")


def set_plan(form: Fields) -> list[Entry]:
    name = form.text("name")
    tanks = tuple(_tank(row) for row in form.rows("tanks") if row.has("operation"))
    if not tanks:
        raise InputError("no tank is in the plan. Choose an operation for at least one.")
    plan = CargoPlan(time=form.time, name=name, operator=form.operator, tanks=tanks)
    return [Entry(SET_PLAN, plan, f"Cargo plan '{name}': {'; '.join(map(_words, tanks))}")]


def clear_plan(form: Fields) -> list[Entry]:
    plan = CargoPlan(time=form.time, name="", operator=form.operator, tanks=())
    return [Entry(SET_PLAN, plan, "Cargo plan cleared")]


def _tank(row: Fields) -> TankPlan:
    keys: dict[str, object] = {
        "tank": row.choice("tank", tuple(row.ship.tanks)),
        "operation": row.raw("operation"),
        "grade": row.text("grade"),
        "group": row.choice("group", ("crude", "products", "lube")),
        "density_kg_m3": row.number("density_kg_m3"),
        "max_temperature_c": row.number("max_temperature_c"),
        **row.numbers("loading_temperature_c"),
        **row.amounts("topping_off_rate_m3_h"),
    }
    if row.has("target") or row.raw("operation") == "load":
        kind = row.choice("target_kind", _TARGETS)
        keys[kind] = row.amount("target") if kind == "target_m3" else row.number("target")
    with row.blaming("target"):
        tank = PlannedTank.model_validate(keys)
        target_m3 = tank.target_volume_m3(row.ship)
    with row.blaming("density_kg_m3"):
        vcf(tank.group, tank.density_kg_m3, 15.0)
    return TankPlan.model_validate(tank.model_dump() | {"target_m3": target_m3})


def _words(tank: TankPlan) -> str:
    target = "" if tank.target_m3 is None else f" to {tank.target_m3:.1f} m³"
    return f"{tank.tank} {tank.operation} {tank.grade} ({tank.density_kg_m3:g} kg/m³){target}"


FORMS = Forms(asks=(SET_PLAN,), by_name={"cargo-plan": set_plan, "clear-cargo-plan": clear_plan})
