"""A loading's whole verdict, with its damage cases."""

from dataclasses import replace

from keelwatch.damage.assessment import assess_damage
from keelwatch.damage.model import DamageModel, load_damage_model
from keelwatch.damage.rules import exemption
from keelwatch.errors import InputError
from keelwatch.stability import Booklet, Condition, Criterion, Loading
from keelwatch.stability.damage_criterion import has_cases, unassessed, with_damage


def with_damage_cases(
    condition: Condition, ship: DamageModel | Booklet, loading: Loading
) -> Condition:
    """The same condition, with its `damage` criterion worked out wherever damage cases apply.

    Args:
        condition: What `assess` gave for `loading`.
        ship: Its model; or its booklet, from which the model is then loaded if it is needed.
        loading: What is on board.
    """
    booklet = ship if isinstance(ship, Booklet) else ship.booklet
    if loading.mode != "sea" or not has_cases(booklet.ship.particulars):
        return condition
    damage: Criterion | None = None
    if not exemption(booklet, loading):
        try:
            model = load_damage_model(ship) if isinstance(ship, Booklet) else ship
            damage = assess_damage(model, loading).criterion
        except InputError as error:  # the intact figures still hold
            damage = unassessed(str(error))
    return replace(condition, criteria=with_damage(condition.criteria, damage))
