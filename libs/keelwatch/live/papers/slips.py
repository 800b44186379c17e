"""Which figures by hand on a paper are more likely slips. The bounds are those of any reading."""

from collections.abc import Iterator, Mapping

from keelwatch import wording
from keelwatch.live.entry_doubts import is_far, is_much_water, is_unusual, is_unusual_trim
from keelwatch.ship import Ship
from keelwatch.stability.condition import Marks
from keelwatch_contracts.papers import GaugedTank, Gauging

_ENDS = {"fore": "forward", "aft": "aft"}
_PLAIN_TRIM_M, _PLAIN_HEEL_DEG = 0.2, 0.5  # from here on, the side is beyond doubt
_DEDUCTIBLE_SHARE, _DEDUCTIBLE_T = 0.1, 100.0  # soundings and gauges differ by less than either


def gauging_slips(ship: Ship, gauging: Gauging) -> list[str]:
    """Each names the figure by hand, and the one that it is held against."""
    tanks = (tank for tank in gauging.tanks if tank.id in ship.tanks)
    return [
        *_of_attitude(ship, gauging),
        *(f"tank {tank.id}: {slip}" for tank in tanks for slip in _of_tank(ship, tank)),
    ]


def _of_attitude(ship: Ship, gauging: Gauging) -> Iterator[str]:
    trim_m, heel_deg, was = gauging.trim_m, gauging.heel_deg, gauging.replaced
    if gauging.drafts_from == "marks":
        read = f"the drafts as read give a trim of {wording.trim(trim_m)}"
        was_m = was.get("trim_m")
        if was_m is not None and _disagree("hull.trim", trim_m, was_m, _PLAIN_TRIM_M):
            yield f"{read}, but the ship had {wording.trim(was_m)}"
        elif is_unusual_trim(ship, trim_m):
            yield f"{read}, which is unusual"
        yield from _of_drafts({"fore": gauging.draft_fore_m, "aft": gauging.draft_aft_m}, was)
    was_deg = was.get("heel_deg")
    if was_deg is not None and _disagree("hull.heel", heel_deg, was_deg, _PLAIN_HEEL_DEG):
        yield (
            f"the list as read is {wording.heel(heel_deg)}, "
            f"but the ship had {wording.heel(was_deg)}"
        )


def _disagree(signal: str, one: float, other: float, plain: float) -> bool:
    is_other_side = one * other < 0 and min(abs(one), abs(other)) >= plain
    return is_other_side or is_far(signal, one, other)


def _of_drafts(
    read_m: Mapping[str, float | None], measured_m: Mapping[str, float | None]
) -> Iterator[str]:
    for end, words in _ENDS.items():
        ours_m, was_m = read_m[end], measured_m.get(f"draft_{end}_m")
        if ours_m is not None and was_m is not None and is_far(f"hull.draft_{end}", ours_m, was_m):
            yield f"the {words} draft as read is {ours_m:.2f} m, but {was_m:.2f} m was measured"


def _of_tank(ship: Ship, tank: GaugedTank) -> Iterator[str]:
    calibration, was = ship.calibrations[tank.id], tank.replaced
    if "sounding_m" in was and tank.sounding_m is not None:
        zero_m, was_m = calibration.ullage_zero_m, was["sounding_m"]

        def level(sounding_m: float) -> str:
            ullage = "" if zero_m is None else f"ullage {zero_m - sounding_m:.3f} m, "
            return f"{ullage}sounding {sounding_m:.3f} m"

        by_hand = f"the level by hand ({level(tank.sounding_m)})"
        if was_m is not None and is_far(f"tank.{tank.id}.sounding", tank.sounding_m, was_m):
            yield f"{by_hand} is far from its gauge or last dip ({level(was_m)})"
        elif tank.sounding_m > calibration.full_sounding_m:
            yield f"{by_hand} is above the top of the tank"
    for quantity, field, unit in (
        ("temperature", "temperature_c", "°C"),
        ("density", "density_kg_m3", "kg/m³"),
    ):
        if field not in was:
            continue
        ours, before = getattr(tank, field), was[field]
        by_hand = f"the {quantity} by hand is {ours:.1f} {unit}"
        if before is not None and is_far(f"tank.{tank.id}.{quantity}", ours, before):
            yield f"{by_hand}, but the tank had {before:.1f} {unit}"
        elif before is None and is_unusual(quantity, ours):
            yield f"{by_hand}, which is unusual"
    if "water_m3" in was and is_much_water(share := (tank.water_m3 or 0) / calibration.capacity_m3):
        yield f"the free water by hand is {100 * share:.0f} % of the tank"


def survey_slips(
    ship: Ship, read: Marks, typed_t: Mapping[str, float], measured: Mapping[str, float]
) -> Iterator[str]:
    """`measured` is that of the survey's record."""
    aft_m, _, fore_m = read
    if drafts := [*_of_drafts({"fore": fore_m, "aft": aft_m}, measured)]:
        yield from (f"{each}. Read the mark again" for each in drafts)
    elif fore_m > aft_m and is_unusual_trim(ship, fore_m - aft_m):  # the survey has the stern's
        yield f"the marks give a trim of {wording.trim(fore_m - aft_m)}. Check forward and aft"
    for name, mass_t in typed_t.items():
        gauged_t = measured.get(name, mass_t)
        if abs(mass_t - gauged_t) > max(_DEDUCTIBLE_SHARE * gauged_t, _DEDUCTIBLE_T):
            yield (
                f"{mass_t:.0f} t of {name.lower()} is typed, but the tanks had {gauged_t:.0f} t. "
                "Sound them again"
            )
