"""The least ballast that gives a wanted trim, draft or list, and keeps every limit."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from keelwatch import limits
from keelwatch.ballast.tanks import BallastTanks, Change, worst_of
from keelwatch.errors import InputError, check_choice, check_range
from keelwatch.planning.bounds import ASKED_TRIM, SCALES, Fault
from keelwatch.planning.passage import least_change
from keelwatch.planning.stages import Case
from keelwatch.stability import Booklet, Loading, Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge

Least = Literal["pumped", "carried"]

_WITHIN = {"m": 0.01, "°": 0.05}
_AIM_WORTH = 0.2  # of the lightship's mass, for each 1 of excess
# Under this code the optimiser holds a figure firmly, so a refusal names the limit in its way.
_ASKED = limits.TRIM._replace(code=ASKED_TRIM)


class Wanted(NamedTuple):
    """Drafts are at the perpendiculars and amidships. What is None is free, within the limits."""

    trim_m: float | None = None  # negative by the stern
    draft_aft_m: float | None = None
    draft_mid_m: float | None = None
    draft_fore_m: float | None = None
    list_deg: float | None = None  # positive to starboard. None: no more list than there is now


_NAMES = ("Trim (negative by the stern)", "Draft aft", "Draft amidships", "Draft forward")


@dataclass(frozen=True, eq=False)
class Ballasting:
    """With a `fault` there is no answer, and `loading` is as it was."""

    loading: Loading
    changes: tuple[Change, ...] = ()
    fault: Fault | None = None
    warnings: tuple[str, ...] = ()  # limits that are broken while the tanks are pumped together


def least_ballast(
    booklet: Booklet,
    loading: Loading,
    wanted: Wanted,
    least: Least = "pumped",
    fixed_tanks: Collection[str] = (),
) -> Ballasting:
    """Ballast for what is wanted, to a centimetre and a twentieth of a degree.

    Args:
        booklet: From `load_booklet`.
        loading: What is on board, and the limits that apply.
        wanted: With nothing in it, the answer only brings the ship within its limits.
        least: Whether the least is to be pumped, or the least to be left on board.
        fixed_tanks: Ballast tanks that stay as they are.

    Raises:
        InputError: If a figure is impossible, or no ballast tank can be pumped.
    """
    check_choice("what is to be least", least, get_args(Least))
    _check(booklet, wanted)
    tanks = BallastTanks(booklet, replace(loading, sag_m=_sag_m(loading)), fixed_tanks)
    if not tanks.ids:
        raise InputError("no ballast tank can be pumped. Check ship.toml, and the fixed tanks.")
    now = tanks.afloat(tanks.start_t)
    if loll := _loll(now, wanted):
        return Ballasting(loading, fault=loll)
    list_now_deg = float(np.nan_to_num(abs(now.heel_deg[0])))

    def asked(series: Series) -> Iterator[Check]:
        figures_m = series.trim_m, series.draft_aft_m, series.draft_mid_m, series.draft_fore_m
        for name, values_m, wanted_m in zip(_NAMES, figures_m, wanted, strict=False):
            if wanted_m is not None:
                yield from _near(name, values_m, wanted_m, _WITHIN["m"], "m")
        lists_deg = _lists_deg(tanks.afloat(tanks.masses_in(series)))
        name = "List (negative to port)"
        if wanted.list_deg is not None:
            yield from _near(name, lists_deg, wanted.list_deg, _WITHIN["°"], "°")
        else:
            most_deg = max(list_now_deg + _WITHIN["°"], limits.UPRIGHT.value)
            either_deg = np.column_stack([lists_deg, -lists_deg])
            yield Check.of(limits.UPRIGHT, either_deg, most_deg, name=limits.LIST.name)

    stage = tanks.stage(Case("", tanks.afloat, asked), limits.SHEAR.value)
    # Aim inside the tolerance, or rounding to whole tonnes would put a small ship outside it.
    aim = 0.7 * _WITHIN["m"] / SCALES["m"], _AIM_WORTH * booklet.lightship.mass_t
    stage = replace(stage, comforts={ASKED_TRIM: aim})
    from_t = tanks.start_t if least == "pumped" else 0 * tanks.start_t
    answer = least_change(stage, from_t, tanks.water, slice(None))
    if answer.fault:
        return Ballasting(loading, fault=answer.fault)
    way = tanks.on_the_way(answer.masses_t[0])
    changes = tanks.changes(answer.masses_t[0])
    return Ballasting(way.loading_at(-1), changes, warnings=tuple(_broken_on_the_way(way)))


def _sag_m(loading: Loading) -> float | None:
    """A sag that was read is kept, on the safe side. A hog may not outlast the ballasting."""
    return loading.sag_m if (loading.sag_m or 0) > 0 else None


def _check(booklet: Booklet, wanted: Wanted) -> None:
    depth_m = booklet.ship.particulars.depth_m
    for what, figure, least, most, unit in (
        ("trim", wanted.trim_m, -depth_m, depth_m, "m"),
        ("draft aft", wanted.draft_aft_m, 0, depth_m, "m"),
        ("draft amidships", wanted.draft_mid_m, 0, depth_m, "m"),
        ("draft forward", wanted.draft_fore_m, 0, depth_m, "m"),
        ("list", wanted.list_deg, -30, 30, "°"),
    ):
        if figure is not None:
            check_range(f"the wanted {what}", figure, least, most, unit)
    if sum(figure is not None for figure in wanted[: len(_NAMES)]) > 2:
        raise InputError("two of the trim and the drafts fix the others. Give at most two.")


def _loll(now: Series, wanted: Wanted) -> Fault | None:
    """With little GM a list may be a loll, and ballast on the high side would capsize the ship."""
    gm_m, least_m = float(now.gm_m[0]), limits.LOLL_GM.value
    is_upright = gm_m > 0 and abs(now.heel_deg[0]) <= limits.UPRIGHT.value
    if gm_m >= least_m or (is_upright and not wanted.list_deg):
        return None
    text = (
        f"GM: {gm_m:.2f} m, at least {least_m:.2f} m to correct a list. The list may be a loll. "
        "Do not ballast against it. Call the master"
    )
    return Fault("loll", text, f"GM, at least {least_m:.2f} m")


def _lists_deg(series: Series) -> Array:
    """True for the first row, and a straight line in the heeling moment from there."""
    moments_tm = series.displacement_t * series.masses.tcg_m
    stiffness_tm = series.displacement_t[0] * max(series.gm_m[0], limits.GM.value)
    lists_deg: Array = series.heel_deg[0] + np.degrees((moments_tm - moments_tm[0]) / stiffness_tm)
    return lists_deg


def _near(name: str, values: Array, wanted: float, within: float, unit: str) -> Iterator[Check]:
    row = _ASKED._replace(name=name, unit=unit)
    yield Check.of(row, values, wanted + within)
    yield Check.of(row._replace(bound="at least"), values, wanted - within)


def _broken_on_the_way(way: Series) -> Iterator[str]:
    for check in judge(way).values():
        if check.failed.any() and not check.failed[0]:
            yield (
                f"While these tanks are pumped together: {worst_of(check).text}. "
                "Pump them in turn, and check each turn first."
            )
