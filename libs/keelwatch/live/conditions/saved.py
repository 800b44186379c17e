"""The conditions that are saved by name. Nobody replaces one that they have not seen."""

from keelwatch.errors import InputError
from keelwatch_contracts.conditions import (
    DeleteCondition,
    SaveCondition,
    SavedCondition,
    SavedConditions,
)

MOST_SAVED = 100


def find(saved: SavedConditions, name: str) -> SavedCondition | None:
    """Capitals and spaces make no other name."""
    return next((c for c in saved.conditions if _folded(c.plan.name) == _folded(name)), None)


def with_saved(saved: SavedConditions, order: SaveCondition) -> SavedConditions:
    """Raises `InputError` if the name is missing or in use, or if there is no room."""
    name = " ".join(order.plan.name.split())
    if not name:
        raise InputError("give the condition a name.")
    old = find(saved, name)
    if old and old.revision != order.replaces and not order.overwrite:
        raise InputError(
            f"{old.operator} has already saved '{old.plan.name}'. "
            "Give another name, or choose to replace it."
        )
    if not old and len(saved.conditions) >= MOST_SAVED:
        raise InputError(f"{MOST_SAVED} conditions are saved, which is the most. Delete one first.")
    new = SavedCondition(
        plan=order.plan.model_copy(update={"name": name}),
        revision=old.revision + 1 if old else 1,
        operator=order.operator,
        saved=order.time,
    )
    others = (each for each in saved.conditions if each is not old)
    return SavedConditions(time=order.time, conditions=(new, *others))


def without(saved: SavedConditions, order: DeleteCondition) -> SavedConditions:
    """Raises `InputError` if it has gone, or has been saved again meanwhile."""
    if (old := find(saved, order.name)) is None:
        raise InputError(f"no condition '{order.name}' is saved.")
    if old.revision != order.revision:
        raise InputError(f"{old.operator} has saved '{old.plan.name}' again. Look at it first.")
    others = tuple(each for each in saved.conditions if each is not old)
    return SavedConditions(time=order.time, conditions=others)


def _folded(name: str) -> str:
    return " ".join(name.lower().split())
