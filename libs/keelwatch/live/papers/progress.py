"""The work in hand: each grade on board, what is to go, when it will end and where to stop."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from keelwatch.cargo_figures.amounts import whole
from keelwatch.cargo_figures.stop_level import GaugeLevel, level_at
from keelwatch.errors import InputError
from keelwatch.live.papers.believed import BelievedTanks, believed, is_empty, mean_m3, mean_t
from keelwatch.live.papers.gauging import NO_GRADE, by_grade
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch_contracts.base import Quality
from keelwatch_contracts.papers import GroupFigures, TankStop
from keelwatch_contracts.readings import MANUAL_SOURCE
from keelwatch_contracts.tanks import CargoPlan, TankPlan, TankState, TankTarget

_Planned = Mapping[str, TankPlan | TankTarget]


def use_of(tank: Tank) -> str:
    """The four groups in which tanks are shown."""
    if tank.carries_cargo:
        return "cargo"
    return tank.use if tank.use in ("ballast", "fuel") else "other"


class WorkInHand:
    def __init__(self, ship: Ship, tanks: BelievedTanks) -> None:
        self._ship, self._tanks = ship, tanks
        self._level_at = lru_cache(maxsize=4 * len(ship.tanks))(self._level)

    def figures(self, plan: CargoPlan | None) -> dict[str, object]:
        """The fields of `CargoFigures`."""
        states = {state.id: state for state in self._tanks.all()}
        planned = plan.by_tank() if plan else {}
        working = {id: each for id, each in planned.items() if each.operation != "idle"}
        uses: dict[str, list[str]] = {}
        for id, tank in self._ship.tanks.items():
            uses.setdefault(use_of(tank), []).append(id)
        grades = by_grade(
            {id: getattr(planned.get(id), "grade", None) for id in uses.get("cargo", ())}
        )
        if all(is_empty(states[id]) for id in grades.get(NO_GRADE, ())):
            grades.pop(NO_GRADE, None)

        def groups(named: Mapping[str, Sequence[str]]) -> list[GroupFigures]:
            return [
                _group(name, [states[id] for id in ids], working) for name, ids in named.items()
            ]

        stops = {id: self._stop(states[id], each) for id, each in working.items() if id in states}
        of_grades = groups(grades)
        return {
            "grades": of_grades,
            "uses": [_not_before(e, of_grades) if e.name == "cargo" else e for e in groups(uses)],
            "stops": {id: stop for id, stop in stops.items() if stop},
            "doubted": [id for id, state in states.items() if state.level_doubt],
        }

    def _stop(self, state: TankState, planned: TankPlan | TankTarget) -> TankStop | None:
        last = self._tanks.last
        trim_m, heel_deg = (last.trim_m, last.heel_deg) if last else (None, None)
        attitude = round(trim_m or 0.0, 2), round((heel_deg or 0.0) * 20) / 20
        try:
            level = self._level_at(state.id, planned.target_m3 or 0.0, *attitude)
        except InputError:  # no floating ship has that trim, and the tank has no volume either
            return None
        return TankStop(
            sounding_m=round(level.sounding_m, 3),
            ullage_m=None if level.ullage_m is None else round(level.ullage_m, 3),
            is_exact=level.is_exact and trim_m is not None and heel_deg is not None,
            to_go_m3=_to_go_m3(state, planned),
        )

    def _level(self, id: str, volume_m3: float, trim_m: float, heel_deg: float) -> GaugeLevel:
        return level_at(self._ship.calibrations[id], volume_m3, trim_m, heel_deg)


def _not_before(cargo: GroupFigures, grades: Sequence[GroupFigures]) -> GroupFigures:
    """Each grade has its own line, so one that ends early gives its rate to no other."""
    if cargo.time_left_s is None:
        return cargo
    longest_s = max(each.time_left_s or 0.0 for each in (cargo, *grades))
    return cargo.model_copy(update={"time_left_s": longest_s})


def _way(planned: TankPlan | TankTarget) -> int:
    return 1 if planned.operation == "load" else -1


def _to_go_m3(state: TankState, planned: TankPlan | TankTarget) -> float | None:
    """A tank that is past its target does not make up for another."""
    if (volume_m3 := mean_m3(state)) is None:
        return None
    if planned.operation == "discharge" and (state.sounding_m or 0.0) <= 0:
        return 0.0  # its volume is only a bound
    return max(_way(planned) * ((planned.target_m3 or 0.0) - volume_m3), 0.0)


def _weighed_t(state: TankState, volume_m3: float | None) -> float | None:
    if not volume_m3:
        return volume_m3
    if state.mass_t is None or not state.density_t_m3:
        return None
    return volume_m3 * state.density_t_m3


def _group(name: str, states: Sequence[TankState], working: _Planned) -> GroupFigures:
    own = [(state, working[state.id]) for state in states if state.id in working]
    left_m3 = [_to_go_m3(state, planned) for state, planned in own]
    rate_m3_h = whole(
        None if (rate := believed(state, state.rate_m3_h)) is None else _way(planned) * rate
        for state, planned in own
    )
    to_go_m3 = whole(left_m3)
    time_left_s = 3600 * to_go_m3 / rate_m3_h if to_go_m3 and rate_m3_h and rate_m3_h > 0 else None
    return GroupFigures(
        name=name,
        tanks=tuple(state.id for state in states),
        aboard_m3=whole(map(mean_m3, states)),
        aboard_t=whole(map(mean_t, states)),
        is_exact=all(state.quality is Quality.GOOD for state in states)
        and not any(state.source == MANUAL_SOURCE for state, _ in own),  # a dip does not follow
        has_targets=bool(own),
        to_go_m3=to_go_m3,
        to_go_t=whole(_weighed_t(each[0], m3) for each, m3 in zip(own, left_m3, strict=True)),
        rate_m3_h=rate_m3_h,
        time_left_s=time_left_s,
    )
