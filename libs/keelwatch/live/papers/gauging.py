"""The cargo tanks as they are recorded for an ullage report, and what they amount to."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from keelwatch.cargo_figures.amounts import BARREL_M3, NOTHING, Amounts, oil_amounts
from keelwatch.cargo_figures.stop_level import level_at
from keelwatch.errors import InputError
from keelwatch.live.papers.believed import DRY_M, WEDGE, mean_m3
from keelwatch.ship import Ship
from keelwatch.tanks.petroleum import vcf
from keelwatch.tanks.volume import tank_volume
from keelwatch_contracts.papers import GaugedTank, TankReading
from keelwatch_contracts.tanks import CargoPlan, TankPlan, Tanks, TankState

NO_GRADE = "not planned"
UNMOVED = 0.001  # of capacity: a tank that changes by less took no part in the work
_CARRIED = {"water_m3": "free water", "density_kg_m3": "density"}
_RESIDUE = 0.005  # of capacity: too little to take a temperature in
_STANDARD_C = 15.0
MOVING = "its level was still changing"
_DIPPED = "the level is that of its last dip. Dip it again if it has been worked since"
_MEASURED = "sounding_m", "temperature_c", "density_kg_m3", "water_m3"
_CARGO = {"grade", "group", "density_kg_m3"}


def gauged_tanks(
    ship: Ship, states: Sequence[TankState], last: Tanks | None, plan: CargoPlan | None
) -> list[GaugedTank]:
    """The cargo and slop tanks as the gauges show them. `last` gives the trim and the heel."""
    planned = {each.tank: each for each in plan.tanks} if plan else {}
    cargo = (state for state in states if ship.tanks[state.id].carries_cargo)
    return [_gauged(ship, state, last, planned.get(state.id)) for state in cargo]


def _gauged(ship: Ship, state: TankState, last: Tanks | None, plan: TankPlan | None) -> GaugedTank:
    tank = GaugedTank(
        id=state.id,
        **(plan.model_dump(include=_CARGO) if plan else {}),
        temperature_c=state.temperature_c,
        by_hand=state.source == "manual",
        notes=(
            *state.problems,
            *state.warnings,
            *([MOVING] if state.rate_m3_h else []),
            *([_DIPPED] if state.source == "manual" else []),
        ),
    )
    if (volume_m3 := mean_m3(state)) is None:
        sloshing = "the liquid is sloshing" if state.volume_m3 is not None else None
        return tank.model_copy(update={"doubt": state.level_doubt or sloshing})
    level = state.sounding_m, state.ullage_m
    if state.slosh_m3 is not None and last:
        volume_m3 = min(max(volume_m3, 0.0), state.capacity_m3)
        attitude = last.trim_m or 0.0, last.heel_deg or 0.0
        level = level_at(ship.calibrations[state.id], volume_m3, *attitude)[:2]
    figures = {"sounding_m": level[0], "ullage_m": level[1], "observed_m3": volume_m3}
    is_corrected = state.temperature_c is not None and state.slosh_m3 is None
    gauged = {"gauged_m3": (volume_m3, state.standard_volume_m3 if is_corrected else None)}
    if state.mass_t and state.standard_volume_m3:  # an entry may have replaced the plan's density
        figures["density_kg_m3"] = round(1000 * state.mass_t / state.standard_volume_m3, 2)
    return _unless_hidden(
        ship, tank.model_copy(update=figures | gauged | {"water_m3": state.free_water_m3})
    )


def remeasured(
    ship: Ship, tank: GaugedTank, by_hand: TankReading | None, trim_m: float, heel_deg: float
) -> GaugedTank:
    """The tank with what was read by hand, and with its volume for this trim and heel."""
    calibration, by_hand = ship.calibrations[tank.id], by_hand or TankReading(tank=tank.id)
    typed = by_hand.model_dump(include={*_CARGO, "temperature_c", "sounding_m"}, exclude_none=True)
    if by_hand.ullage_m is not None:
        typed["sounding_m"] = calibration.sounding_from_dip(by_hand.ullage_m)
    if "sounding_m" in typed:
        typed |= {"by_hand": True, "doubt": None, "notes": ()}
    if by_hand.water_m is not None:
        water = tank_volume(calibration, by_hand.water_m, trim_m, heel_deg)
        typed["water_m3"] = water.volume_m3 if by_hand.water_m else 0.0
    first = {name: getattr(tank, name) for name in _MEASURED if name in typed}
    tank = tank.model_copy(update=typed | {"replaced": first | tank.replaced})
    if typed.keys() & _CARGO:
        if not (tank.grade and tank.group and tank.density_kg_m3):
            raise InputError("it is in no cargo plan. Give its grade, its group and its density.")
        vcf(tank.group, tank.density_kg_m3, _STANDARD_C)
    if tank.sounding_m is None:
        return tank
    found = tank_volume(calibration, tank.sounding_m, trim_m, heel_deg)
    if (tank.water_m3 or 0.0) > found.volume_m3 + 1e-6 and typed:
        raise InputError("the free water stands above the level. Correct one of the two.")
    zero_m = calibration.ullage_zero_m
    figures = {
        "ullage_m": None if zero_m is None else zero_m - tank.sounding_m,
        "observed_m3": found.volume_m3,
        "doubt": None,
        "notes": (*found.doubts, *(note for note in tank.notes if note in (MOVING, _DIPPED))),
    }
    return _unless_hidden(ship, tank.model_copy(update=figures))


def _unless_hidden(ship: Ship, tank: GaugedTank) -> GaugedTank:
    """Only a person can say that a tank is empty, if much could lie beyond its dry gauge."""
    wedge_m3 = tank.observed_m3 or 0.0
    if (
        is_dry(tank)
        and not tank.by_hand
        and wedge_m3 > WEDGE * ship.calibrations[tank.id].capacity_m3
    ):
        doubt = f"dry at the gauge, but up to {wedge_m3:.0f} m³ could lie beyond it"
        return tank.model_copy(update={"observed_m3": None, "doubt": doubt})
    return tank


def is_dry(tank: GaugedTank) -> bool:
    """It then counts as empty. Its `observed_m3` is the wedge that could lie beyond the gauge."""
    return tank.sounding_m is not None and tank.sounding_m < DRY_M


def is_residue(ship: Ship, tank: GaugedTank) -> bool:
    """A little on the bottom. With no temperature, it is taken at the standard one."""
    most_m3 = _RESIDUE * ship.calibrations[tank.id].capacity_m3
    return tank.observed_m3 is not None and (is_dry(tank) or tank.observed_m3 <= most_m3)


def amounts_of(ship: Ship, tank: GaugedTank) -> Amounts:
    """Each figure that can be known. Free water that was not dipped is taken as none."""
    if tank.observed_m3 is None:
        return Amounts()
    if is_dry(tank):
        return NOTHING
    observed_m3, water_m3 = tank.observed_m3, min(tank.water_m3 or 0.0, tank.observed_m3)
    is_little, temperature_c = is_residue(ship, tank), tank.temperature_c
    if temperature_c is None and is_little:
        temperature_c = _STANDARD_C
    if tank.group and tank.density_kg_m3 and temperature_c is not None:
        with suppress(InputError):  # the tank's own notes say that it is outside the tables
            return oil_amounts(tank.group, tank.density_kg_m3, temperature_c, observed_m3, water_m3)
    if not is_little:
        return Amounts(observed_m3)
    oil_m3 = observed_m3 - water_m3
    return Amounts(observed_m3, oil_m3, observed_m3, oil_m3 / BARREL_M3, observed_m3 / BARREL_M3)


def with_residues_as(
    ship: Ship, tanks: Sequence[GaugedTank], others: Sequence[GaugedTank]
) -> list[GaugedTank]:
    """A residue with no grade is weighed as the cargo that its tank has in the other gauging."""
    cargoes = {each.id: each.model_dump(include=_CARGO) for each in others if each.grade}
    return [
        tank.model_copy(update=cargoes.get(tank.id, {}))
        if not tank.grade and is_residue(ship, tank)
        else tank
        for tank in tanks
    ]


def with_what_stayed(
    ship: Ship, tanks: Sequence[GaugedTank], others: Sequence[GaugedTank], when: str
) -> list[GaugedTank]:
    """What was measured in only the `others` also holds where it cannot have left or come.

    Or free water that was dipped once would count as oil that was loaded or discharged.
    """
    by_id = {each.id: each for each in others}

    def carried(tank: GaugedTank) -> GaugedTank:
        other = by_id.get(tank.id)
        if other is None or other.observed_m3 is None or tank.observed_m3 is None:
            return tank
        more_m3 = tank.observed_m3 - other.observed_m3
        is_unmoved = abs(more_m3) < UNMOVED * ship.calibrations[tank.id].capacity_m3
        taken: dict[str, float | None] = {}
        if tank.water_m3 is None and other.water_m3 and (is_unmoved or more_m3 > 0):
            taken["water_m3"] = other.water_m3
        is_sampled_once = "density_kg_m3" in other.replaced.keys() - tank.replaced.keys()
        if is_sampled_once and is_unmoved and tank.grade == other.grade:
            taken["density_kg_m3"] = other.density_kg_m3
        notes = (f"its {_CARRIED[name]} is that of the ullages {when}" for name in taken)
        return tank.model_copy(update=taken | {"notes": (*tank.notes, *notes)})

    return [*map(carried, tanks)]


def by_grade(grades: Mapping[str, str | None]) -> dict[str, list[str]]:
    """From each tank's grade to each grade's tanks. "Gas oil" and "gas oil" are one grade."""
    names: dict[str, str] = {}
    tanks: dict[str, list[str]] = {}
    for id, grade in grades.items():
        name = names.setdefault(" ".join((grade or "").casefold().split()), grade or NO_GRADE)
        tanks.setdefault(name, []).append(id)
    return dict(sorted(tanks.items(), key=lambda each: each[0] == NO_GRADE))
