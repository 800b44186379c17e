"""Ballast water exchange at sea by the sequential method, after IMO's guidelines G6.

Each tank is emptied and filled again before the next is begun, with its twin if it has one. Every
limit is kept at every moment, but for the three that G6 lets lapse for a time.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from keelwatch import limits
from keelwatch.ballast.tanks import BallastTanks, Change, worst_of
from keelwatch.planning.bounds import Fault, verdict
from keelwatch.planning.passage import least_change
from keelwatch.planning.stages import Case
from keelwatch.stability import Booklet, Condition, Criterion, Loading, Port, Series, assess
from keelwatch.stability.arrays import Array, known
from keelwatch.stability.criteria import Check
from keelwatch.stability.draft_rules import attitude_limits
from keelwatch.stability.loading import SEA_WATER_T_M3, WATER_DENSITIES_T_M3
from keelwatch.stability.rules import judge

MAY_LAPSE = tuple(row.code for row in (limits.VISIBILITY, limits.PROPELLER, limits.DRAFT_FORE))


class _Aim(NamedTuple):
    """What other tanks are pumped to keep in hand, since tanks never run quite in step."""

    spare_pct: float  # of shear and bending
    spare_trim_m: float
    trim_change: float = 1.0  # the most, as a share of the length
    upright: bool = False


# The first that serves is taken. The tables often reach less far in trim than the limit does.
_AIMS = (
    _Aim(limits.STRENGTH_MARGIN.value, 0.15, upright=True),
    _Aim(1.0, 0.05),
    _Aim(1.0, 0.05, trim_change=0.005),
    _Aim(1.0, 0.05, trim_change=0.001, upright=True),
    _Aim(0.0, 0.0),
)


@dataclass(frozen=True, eq=False)
class Step:
    """Tanks that are pumped together. The least and the most are of any moment in it."""

    action: str  # "empty" or "fill"
    tanks: tuple[str, ...]  # that are being exchanged
    changes: tuple[Change, ...]  # of those, and of any others that keep the limits meanwhile
    loading: Loading  # at its end, as is the next
    condition: Condition
    least_gm_m: float
    most_shear_pct: float | None
    most_bending_pct: float | None
    lapses: tuple[Criterion, ...]  # each at its worst

    @property
    def pumped_m3(self) -> float:
        return sum(abs(change.volume_m3) for change in self.changes)


@dataclass(frozen=True, eq=False)
class Exchange:
    """With a `fault`, the ship is outside a limit before it begins, and there are no steps."""

    start: Loading
    condition: Condition  # at the start
    steps: tuple[Step, ...]
    left: Mapping[str, str]  # the tanks and holds that are not exchanged, each with the reason
    fault: Fault | None = None

    @property
    def is_whole(self) -> bool:
        return not (self.fault or self.left)


def plan_exchange(
    booklet: Booklet, loading: Loading, fixed_tanks: Collection[str] = ()
) -> Exchange:
    """The steps that replace all ballast with sea water, under the sea limits.

    Args:
        booklet: From `load_booklet`.
        loading: What is on board. Its port and its water are left behind.
        fixed_tanks: Ballast tanks that are neither exchanged nor pumped.

    Raises:
        InputError: If the loading does not fit into the ship, or a fixed tank is unknown.
    """
    start = replace(loading, mode="sea", water_density_t_m3=SEA_WATER_T_M3, port=Port(), sag_m=None)
    tanks, condition = BallastTanks(booklet, start, fixed_tanks), assess(booklet, start)
    left = dict.fromkeys(_ballast_holds(start), "A ballast hold is not emptied at sea")
    if found := verdict(tanks.afloat(tanks.start_t), MAY_LAPSE):
        return Exchange(start, condition, (), left, found[1])
    steps: list[Step] = []
    waiting = _groups(tanks)
    while waiting:
        group = waiting.pop(0)
        outcome = _exchanged(tanks, group, fixed_tanks)
        if not isinstance(outcome, Fault):
            steps += outcome
            tanks = BallastTanks(booklet, steps[-1].loading, fixed_tanks)
        elif len(group) > 1:
            waiting[:0] = [(id,) for id in group]
        else:
            left[f"tank {group[0]}"] = outcome.text
    return Exchange(start, condition, tuple(steps), left)


def _ballast_holds(loading: Loading) -> Iterator[str]:
    lightest_t_m3, heaviest_t_m3 = WATER_DENSITIES_T_M3
    for id, (mass_t, factor_m3_t) in loading.holds.items():
        is_liquid = id in loading.stows and loading.stows[id].liquid
        if mass_t and is_liquid and lightest_t_m3 <= 1 / factor_m3_t <= heaviest_t_m3:
            yield f"hold {id}"


def _groups(tanks: BallastTanks) -> list[tuple[str, ...]]:
    """From forward to aft."""
    filled = tanks.filled
    twins = [(tanks.ids[a], tanks.ids[b]) for a, b in tanks.water.twins]
    groups: list[tuple[str, ...]] = [pair for pair in twins if {*pair} <= {*filled}]
    groups += [(id,) for id in filled if not any(id in pair for pair in groups)]
    return sorted(groups, key=lambda group: -tanks.water.x_m[tanks.ids.index(group[0])])


def _exchanged(
    tanks: BallastTanks, group: tuple[str, ...], fixed: Collection[str]
) -> tuple[Step, Step] | Fault:
    """The two steps of some tanks; or the limit that emptying them alone would break."""
    faults = []
    for empty_t in _ways_to_empty(tanks, group):
        out = _step("empty", tanks, group, empty_t)
        if isinstance(out, Fault):
            faults.append(out)
            continue
        emptied = BallastTanks(tanks.booklet, out.loading, fixed)
        same_volumes_t = tanks.start_t * emptied.densities_t_m3 / tanks.densities_t_m3
        # Sea water is heavier than dock water, so the same volume may be too much.
        for full_t in (same_volumes_t, np.minimum(same_volumes_t, tanks.start_t)):
            back = _step("fill", emptied, group, full_t)
            if not isinstance(back, Fault):
                return out, back
            faults.append(back)
    return faults[0]


def _ways_to_empty(tanks: BallastTanks, group: tuple[str, ...]) -> Iterator[Array]:
    """Alone; or else with the least pumping of other tanks that keeps the limits."""
    emptied = np.isin(tanks.ids, group)
    yield np.where(emptied, 0.0, tanks.start_t)
    water = replace(tanks.water, emptied=emptied)
    trim_m = float(tanks.afloat(tanks.start_t).trim_m[0])
    for aim in _AIMS:
        case = Case("", tanks.afloat, partial(_trim, aim, trim_m), aim.upright, waived=MAY_LAPSE)
        stage = tanks.stage(case, limits.SHEAR.value - aim.spare_pct)
        if not (answer := least_change(stage, tanks.start_t, water, slice(None))).fault:
            yield answer.masses_t[0]


def _trim(aim: _Aim, before_m: float, series: Series) -> Iterator[Check]:
    head_m, stern_m, _ = attitude_limits(series.booklet, "sea")
    change_m = aim.trim_change * series.booklet.ship.particulars.lpp_m
    for way, most_m in ((1, head_m), (-1, stern_m)):
        most_m = min(most_m - aim.spare_trim_m, way * before_m + change_m)
        yield Check.of(limits.TRIM, way * series.trim_m, most_m)


def _step(action: str, tanks: BallastTanks, group: tuple[str, ...], end_t: Array) -> Step | Fault:
    way = tanks.on_the_way(end_t)
    checks = judge(way)
    if found := verdict(way, MAY_LAPSE):
        return _at_its_worst(found[1], checks)
    end = way.loading_at(-1)
    return Step(
        action,
        group,
        tanks.changes(end_t),
        end,
        assess(tanks.booklet, end),
        float(way.gm_m.min()),
        known(checks[limits.SHEAR.code].values.max()),
        known(checks[limits.BENDING.code].values.max()),
        tuple(worst_of(checks[c]) for c in MAY_LAPSE if c in checks and checks[c].failed.any()),
    )


def _at_its_worst(fault: Fault, checks: Mapping[str, Check]) -> Fault:
    check = checks.get(fault.code)
    return fault._replace(text=worst_of(check).text) if check else fault
