"""From a plan as it was typed to a loading; or to the cells that stand in the way of one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import ValidationError

from keelwatch.doubts import Doubt, Severity, sentences
from keelwatch.errors import InputError, check_range
from keelwatch.live.conditions.measures import Measures, measures_of
from keelwatch.settings import Settings
from keelwatch.stability import Booklet, Bulk, Liquid, Loading, Port, Stow, Weight
from keelwatch.stability.grain import is_grain
from keelwatch.stability.loading import (
    LIQUID_DENSITIES_T_M3,
    MOST_SAG,
    REPOSES_DEG,
    SOLID,
    STOWAGE_FACTORS_M3_T,
    check_water_density,
    usual_density_t_m3,
)
from keelwatch.stability.masses import check_on_board
from keelwatch.wording import capitalised
from keelwatch_contracts import conditions as wire

TRACE, TRACE_T_M3 = 0.005, 1.0  # less than this share of a space needs no density of its own
_WORDS = {
    "name": "name",
    "mass_t": "mass",
    "lcg_m": "LCG",
    "x": "LCG or end",
    "tcg_m": "TCG",
    "vcg_m": "VCG",
    "x_aft_m": "aft end",
    "x_fore_m": "forward end",
    "free_surface_tm": "free surface",
    "side_area_m2": "side area",
    "side_centre_z_m": "centre of the side area",
    "top_z_m": "top",
    "water_depth_m": "water depth",
    "under_keel_m": "clearance under the keel",
    "max_draft_m": "greatest draft",
    "max_air_draft_m": "greatest air draft",
}
_KEYS = re.compile(rf"\b({'|'.join(_WORDS)})\b")
S = TypeVar("S", bound=Settings)


class _FieldError(InputError):
    def __init__(self, field: str, text: str) -> None:
        super().__init__(text)
        self.field = field


class Reading:
    """All that a plan says. With any `faults` there is no `loading`: a gap is never taken as 0."""

    def __init__(self, booklet: Booklet, plan: wire.PlannedCondition) -> None:
        self._booklet = booklet
        self.faults: list[wire.CellFault] = []
        self.amounts: dict[str, dict[str, wire.Amounts]] = {"tanks": {}, "holds": {}}
        self.doubts = [*_doubts_of_spaces(plan), *plan.doubts]
        parts: dict[str, Any] = {
            "tanks": dict(self._tanks(plan)),
            "holds": dict(self._holds(plan)),
            "stows": {id: s for id, hold in plan.holds.items() if (s := _stow(hold)) != SOLID},
            "weights": tuple(self._weights(plan)),
        } | self._circumstances(plan.circumstances)
        self.loading = None if self.faults else Loading(name=plan.name, **parts)

    def whole(self) -> Loading:
        """Raises `InputError` with the first fault, if there is one."""
        if self.loading is None:
            raise InputError(f"{self.faults[0].text}.")
        return self.loading

    @contextmanager
    def _cell(self, section: wire.Section, row: str, label: str, field: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            text = capitalised(f"{label}{error}".rstrip(". "))
            field = error.field if isinstance(error, _FieldError) else field
            self.faults.append(wire.CellFault(section=section, row=row, field=field, text=text))

    def _tanks(self, plan: wire.PlannedCondition) -> Iterator[tuple[str, Liquid]]:
        for id, tank in plan.tanks.items():
            with self._cell("tanks", id, f"Tank {id}: ", tank.by):
                measures = self._measures("tanks", id, tank)
                if measures is None:
                    continue
                density_t_m3 = tank.density_t_m3
                if density_t_m3 is None:
                    density_t_m3 = usual_density_t_m3(self._booklet.ship.tanks[id])
                _check("density_t_m3", "the density", density_t_m3, LIQUID_DENSITIES_T_M3, "t/m³")
                mass_t = self._mass_t("tanks", measures, tank, density_t_m3)
                yield id, Liquid(mass_t, density_t_m3 or TRACE_T_M3, tank.free_surface)

    def _holds(self, plan: wire.PlannedCondition) -> Iterator[tuple[str, Bulk]]:
        for id, hold in plan.holds.items():
            with self._cell("holds", id, f"Hold {id}: ", hold.by):
                measures, factor_m3_t = self._measures("holds", id, hold), hold.stowage_factor_m3_t
                if measures is None:
                    continue
                usual = STOWAGE_FACTORS_M3_T
                _check("stowage_factor_m3_t", "the stowage factor", factor_m3_t, usual, "m³/t")
                _check("repose_deg", "the angle of repose", hold.repose_deg, REPOSES_DEG, "°")
                mass_t = self._mass_t("holds", measures, hold, factor_m3_t and 1 / factor_m3_t)
                yield id, Bulk(mass_t, factor_m3_t or 1 / TRACE_T_M3)

    def _measures(self, section: str, id: str, filling: wire.Filling) -> Measures | None:
        """None for an empty space that the ship no longer has."""
        measures = measures_of(self._booklet)[section].get(id)
        if measures is None and (filling.amount != 0 or filling.by == "ullage_m"):
            raise InputError("the ship's data no longer has it. Enter 0 tonnes")
        return measures

    def _mass_t(
        self, section: str, measures: Measures, filling: wire.Filling, density_t_m3: float | None
    ) -> float:
        """It notes the amounts as far as they are known, also where it then refuses."""
        if filling.amount is None:
            why = f" ({filling.doubt})" if filling.doubt else ""
            raise InputError(f"the quantity is not known{why}. Enter it")
        id, most_trace_m3 = measures.space.id, TRACE * measures.capacity_m3
        lacking = _FieldError("density_t_m3", "enter the density")
        if section == "holds":
            lacking, most_trace_m3 = (
                _FieldError("stowage_factor_m3_t", "enter the stowage factor"),
                0,
            )
        if not density_t_m3 and filling.by == "mass_t" and filling.amount > most_trace_m3:
            raise lacking
        volume_m3 = measures.volume_m3(filling.by, filling.amount, density_t_m3 or TRACE_T_M3)
        if not density_t_m3 and volume_m3 <= most_trace_m3 and filling.free_surface != "max":
            density_t_m3 = TRACE_T_M3
        self.amounts[section][id] = measures.amounts(volume_m3, density_t_m3)
        if not density_t_m3:
            raise lacking
        if measures.space.fault and (volume_m3 or filling.free_surface == "max"):
            raise InputError("its table has no centres, so it must stay empty. Tell the engineer")
        return volume_m3 * density_t_m3

    def _weights(self, plan: wire.PlannedCondition) -> Iterator[Weight]:
        for place, row in enumerate(plan.weights):
            if given := row.model_dump(exclude_none=True):
                name = row.name or f"Weight {place + 1}"
                with self._cell("weights", str(place), f"{name}: ", "lcg_m"):
                    weight = _valid(Weight, given | {"name": name})
                    try:
                        check_on_board(weight, self._booklet.ship.particulars)
                    except InputError as error:
                        raise _in_words(str(error).rpartition("': ")[2]) from error
                    yield weight

    def _circumstances(self, given: wire.Circumstances) -> dict[str, Any]:
        found = given.model_dump(include={"mode", "zone", "ice", "water_density_t_m3", "sag_m"})
        with self._cell("circumstances", "", "", "water_density_t_m3"):
            if given.water_density_t_m3 is None:
                raise InputError("enter the water density")
            check_water_density(given.water_density_t_m3)
        with self._cell("circumstances", "", "", "sag_m"):
            most_m = round(MOST_SAG * self._booklet.ship.particulars.lpp_m, 2)
            _check("sag_m", "the sag", given.sag_m, (-most_m, most_m), "m")
        with self._cell("circumstances", "", "Port: ", "water_depth_m"):
            limits = given.model_dump(include=set(Port.model_fields), exclude_none=True)
            found["port"] = _valid(Port, limits)
        return found


def _doubts_of_spaces(plan: wire.PlannedCondition) -> list[str]:
    doubts = [
        Doubt(filling.doubt, about=(kind, id))
        for kind, fillings in (("tank", plan.tanks), ("hold", plan.holds))
        for id, filling in fillings.items()
        if filling.doubt and filling.amount is not None
    ]
    return sentences(doubts, Severity.UNRELIABLE)


def _stow(hold: wire.PlannedHold) -> Stow:
    if hold.kind == "liquid":
        return Stow(liquid=True, free_surface=hold.free_surface)
    # A cargo's name may tell that it is grain, but never that it is not.
    grain = hold.kind == "grain" if hold.kind else is_grain(hold.cargo or "") or None
    return Stow(grain, repose_deg=hold.repose_deg)


def _check(
    field: str, what: str, value: float | None, limits: tuple[float, float], unit: str
) -> None:
    try:
        if value is not None:
            check_range(what, value, *limits, unit, "")
    except InputError as error:
        raise _FieldError(field, str(error)) from error


def _valid(model: type[S], given: dict[str, Any]) -> S:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        detail = error.errors()[0]
        key = "".join(map(str, detail["loc"][:1]))
        text = detail["msg"].removeprefix("Value error, ").replace("Input", f"the {key}")
        raise _in_words(f"enter the {key}" if detail["type"] == "missing" else text) from error


def _in_words(text: str) -> _FieldError:
    """A library's error names keys, which the screen never shows. The first is the cell."""
    text = text.partition(", as x runs")[0]
    key = next(iter(_KEYS.findall(text)), "name")
    return _FieldError("lcg_m" if key == "x" else key, _KEYS.sub(lambda k: _WORDS[k[0]], text))
