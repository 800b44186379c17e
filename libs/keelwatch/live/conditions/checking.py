"""A plan, worked out and judged."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from keelwatch.damage.rules import exemption
from keelwatch.errors import InputError
from keelwatch.live.conditions.reading import Reading
from keelwatch.live.stability.messages import condition_part
from keelwatch.paperwork.condition import strength_stations
from keelwatch.stability import Booklet, Condition, Criterion, Loading, assess
from keelwatch.stability.damage_criterion import has_cases, shown, with_damage
from keelwatch_contracts import conditions as wire
from keelwatch_contracts.damage import Assessment

_OVERHANG = 0.04  # of the length: how far a hull reaches past its perpendiculars

# The damage cases of a loading, or None while they are being worked out.
DamageOf = Callable[[Loading], Assessment | None]


def needs_damage_cases(booklet: Booklet, loading: Loading) -> bool:
    """Whether its verdict waits for them."""
    applies = loading.mode == "sea" and has_cases(booklet.ship.particulars)
    return applies and not exemption(booklet, loading)


def _outside_the_hull(booklet: Booklet, loading: Loading) -> Iterator[str]:
    """It is no fault, as a load on a crane may be there."""
    ship = booklet.ship.particulars
    for weight in loading.weights:
        is_along = -_OVERHANG * ship.lpp_m <= weight.lcg_m <= (1 + _OVERHANG) * ship.lpp_m
        if not is_along or abs(weight.tcg_m) > ship.breadth_m / 2:
            yield f"'{weight.name}' is outside the hull. Check its {'TCG' if is_along else 'LCG'}."


class CheckedPlan:
    """With any `faults` there is no `condition`."""

    def __init__(self, booklet: Booklet, plan: wire.PlannedCondition, damage_of: DamageOf) -> None:
        self._booklet, self.reading = booklet, Reading(booklet, plan)
        self.faults = self.reading.faults
        self.condition: Condition | None = None
        self.damage: Assessment | None = None
        self.is_damage_pending = False
        if loading := self.reading.loading:
            try:
                self.condition = self._with_damage(assess(booklet, loading), loading, damage_of)
            except InputError as error:
                self.faults = [wire.CellFault(text=str(error).rstrip("."))]

    def _with_damage(self, intact: Condition, loading: Loading, damage_of: DamageOf) -> Condition:
        criteria, doubts = intact.criteria, (*self.reading.doubts, *intact.doubts)
        if needs_damage_cases(self._booklet, loading):
            self.damage = damage_of(loading)
            self.is_damage_pending = self.damage is None
        elif has_cases(self._booklet.ship.particulars):
            criteria = with_damage(criteria, None)
        if self.damage:
            found = Criterion(**self.damage.criterion.model_dump(exclude={"text"}))
            criteria = with_damage(criteria, found)
            doubts += () if self.damage.cases else self.damage.faults  # the calculation has failed
        warnings = (*_outside_the_hull(self._booklet, loading), *intact.warnings)
        return replace(intact, criteria=criteria, doubts=doubts, warnings=warnings)

    @cached_property
    def verdict(self) -> wire.PlanVerdict:
        verdict = self.condition.verdict if self.condition else "unknown"
        return "pending" if verdict == "within limits" and self.is_damage_pending else verdict

    def message_fields(self) -> dict[str, object]:
        """Those of a `CheckedCondition`."""
        fields: dict[str, object] = {"verdict": self.verdict, "faults": self.faults}
        fields |= self.reading.amounts
        if (condition := self.condition) is None:
            return fields | {"doubts": self.reading.doubts}
        part = condition_part(condition, trusted=not self.reading.doubts)
        verdict = "unknown" if self.verdict == "pending" else self.verdict
        places_m = condition.strength.x_m.tolist() if condition.strength else []
        return fields | {
            "condition": part.model_copy(
                update={"criteria": tuple(shown(part.criteria)), "verdict": verdict}
            ),
            "stations": [
                wire.Station(index=index, place=self._booklet.place(places_m[index]))
                for index in strength_stations(self._booklet, condition)
            ],
            "doubts": condition.doubts,
            "warnings": condition.warnings,
            "damage": self.damage,
            "is_damage_pending": self.is_damage_pending,
        }
