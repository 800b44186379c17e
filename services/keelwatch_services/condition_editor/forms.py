"""Saving and deleting a condition, and handing an order to the planner of the watch."""

from keelwatch.errors import InputError
from keelwatch_contracts import cargo, holds
from keelwatch_contracts import conditions as wire
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms


def save(form: Fields) -> list[Entry]:
    name = form.text("name")
    is_the_opened = name.lower() == form.raw("opened").lower()
    plan = wire.PlannedCondition.model_validate_json(form.raw("plan"))
    request = wire.SaveCondition(
        time=form.time,
        operator=form.operator,
        plan=plan.model_copy(update={"name": name}),
        replaces=int(form.number("revision")) if is_the_opened else None,
        overwrite=form.has("overwrite"),
    )
    return [Entry(wire.SAVE_CONDITION, request, f"Planned condition saved: {name}")]


def delete(form: Fields) -> list[Entry]:
    name, revision = form.text("name"), int(form.number("revision"))
    request = wire.DeleteCondition(
        time=form.time, operator=form.operator, name=name, revision=revision
    )
    return [Entry(wire.DELETE_CONDITION, request, f"Planned condition deleted: {name}")]


def hand_over(form: Fields) -> list[Entry]:
    """The planner starts again from what is on board, and its answer has yet to be accepted."""
    task = wire.Task.model_validate_json(form.raw("task"))
    if task.stow:
        text = f"Cargo plan asked for: {', '.join(each.name for each in task.stow.parcels)}"
        stow = cargo.PlanCargo(time=form.time, order=task.stow)
        return [Entry(cargo.PLAN_CARGO, stow, text, cargo.PLANNING_S)]
    if task.holds:
        names = [each.name for each in task.holds.parcels] or ["discharge"]
        pours = holds.PlanHolds(time=form.time, order=task.holds)
        text = f"Hold plan asked for: {', '.join(names)}"
        return [Entry(holds.PLAN_HOLDS, pours, text, holds.PLANNING_S)]
    raise InputError("only a tanker's stow or a hold plan can be handed to the watch.")


FORMS = Forms(
    asks=(wire.SAVE_CONDITION, wire.DELETE_CONDITION, cargo.PLAN_CARGO, holds.PLAN_HOLDS),
    by_name={"save-condition": save, "delete-condition": delete, "hand-over": hand_over},
)
