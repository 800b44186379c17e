"""The `damage` criterion in a loading's verdict. `keelwatch.damage` works out its cases."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from keelwatch.limits import DAMAGE, DAMAGE_STABILITY, LEAST_GM
from keelwatch.ship.particulars import Particulars
from keelwatch.ship.subdivision import DamageRule
from keelwatch.stability.criteria import Criterion
from keelwatch.stability.loading import Mode

_LEAST_BULK_CARRIER_M = 150.0


class _Coded(Protocol):
    @property
    def code(self) -> str: ...


C = TypeVar("C", bound=_Coded)


def length_m(ship: Particulars) -> float:
    """The load line length, which the rules call L."""
    return ship.damage.length_m or ship.lpp_m


def rule_of(ship: Particulars) -> DamageRule:
    """The rule that ship.toml names, or else the usual one for the ship's type and length."""
    if ship.damage.rule:
        return ship.damage.rule
    if ship.type == "bulk-carrier" and length_m(ship) >= _LEAST_BULK_CARRIER_M:
        return "each-hold"
    return "oil" if ship.type == "tanker" else "none"


def has_cases(ship: Particulars) -> bool:
    """Whether the ship is judged by damage cases, and not by a limit curve."""
    return bool(ship.hull and (ship.damage.cases or rule_of(ship) != "none"))


def without_cases(ship: Particulars, mode: Mode, criteria: Iterable[Criterion]) -> Criterion | None:
    """What the tables alone can say. It applies at sea."""
    if mode != "sea":
        return None
    if has_cases(ship):
        return unassessed("the damage cases have not been worked out for this loading")
    if curve := next((each for each in criteria if each.code == LEAST_GM.code), None):
        return curve._replace(code=DAMAGE.code, name="Damage stability, by the limit curve")
    lacking = "damage rule" if ship.hull else "hull"
    return unassessed(f"the ship's data has no {lacking}, and no limit curve")


def unassessed(reason: str) -> Criterion:
    """The criterion with no figure."""
    name, row = DAMAGE_STABILITY.name, DAMAGE
    return Criterion(row.code, name, "not assessed", None, None, row.unit, True, reason=reason)


def with_damage(criteria: Iterable[Criterion], damage: Criterion | None) -> tuple[Criterion, ...]:
    """The criteria with this `damage`, or with none if it does not apply.

    Programs find the same under its released code, which is always there. `shown` leaves that out.
    """
    others = (each for each in criteria if not is_damage(each))
    released = damage or unassessed("it does not apply to this loading")
    return (*others, *filter(None, [damage]), released._replace(code=DAMAGE_STABILITY.code))


def is_damage(criterion: _Coded) -> bool:
    """Under either of its codes."""
    return criterion.code in (DAMAGE.code, DAMAGE_STABILITY.code)


def shown(criteria: Iterable[C]) -> list[C]:
    """The criteria for people, with each once."""
    return [each for each in criteria if each.code != DAMAGE_STABILITY.code]
