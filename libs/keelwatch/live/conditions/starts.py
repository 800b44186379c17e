"""What a plan starts from: a loading, or the live ship with all that is unknown about it."""

import re
from collections.abc import Mapping
from typing import Any

from keelwatch.live.conditions.reading import TRACE, TRACE_T_M3
from keelwatch.live.stability.messages import loading_of
from keelwatch.stability import Booklet, Liquid, Loading, Stow
from keelwatch.stability.loading import SOLID, usual_density_t_m3
from keelwatch_contracts import conditions as wire
from keelwatch_contracts.stability import Stability

Key = tuple[str, str]  # "tank" or "hold", and its id

_OF_SPACES = re.compile(r"(tank|hold)s? (.+?): (.+)")  # as `doubts.sentences` writes them
_NOT_READ = {"none": "no reading", "stale": "its last reading is used"}


def plan_of(
    booklet: Booklet, loading: Loading, cargoes: Mapping[Key, str | None] | None = None
) -> wire.PlannedCondition:
    """With a row for every tank and hold. `cargoes` names their contents."""
    names = cargoes or {}
    around = {name: getattr(loading, name) for name in ("mode", "zone", "ice", "sag_m")}
    return wire.PlannedCondition(
        name=loading.name[:80],
        circumstances=wire.Circumstances(
            water_density_t_m3=loading.water_density_t_m3, **around, **loading.port.model_dump()
        ),
        tanks={id: _tank(booklet, loading, id, names.get(("tank", id))) for id in booklet.tanks},
        holds={id: _hold(loading, id, names.get(("hold", id))) for id in booklet.holds},
        weights=tuple(wire.PlannedWeight(**weight.model_dump()) for weight in loading.weights),
    )


def completed(booklet: Booklet, plan: wire.PlannedCondition) -> wire.PlannedCondition:
    """With the rows that it lacks. It says nothing of a tank that the ship has gained: empty."""
    empty = plan_of(booklet, Loading())
    rows = {"tanks": empty.tanks | plan.tanks, "holds": empty.holds | plan.holds}
    return plan.model_copy(update=rows)


def plan_of_ship(
    booklet: Booklet, message: Stability, grades: Mapping[str, str]
) -> wire.PlannedCondition:
    """What is unknown stays unknown, and what is in doubt keeps its doubt until it is typed."""
    cargoes: dict[Key, str | None] = {("tank", id): grade for id, grade in grades.items()}
    cargoes |= {("hold", hold.id): hold.cargo for hold in message.holds}
    plan = plan_of(booklet, loading_of(message), cargoes)
    doubts, others = _sorted_problems(booklet, message)
    sources = {("tank", tank.id): tank.source for tank in message.tanks}
    sources |= {("hold", hold.id): hold.source for hold in message.holds}
    unweighed_m3 = {("tank", tank.id): tank.unweighed_m3 for tank in message.tanks}

    def changes(key: Key) -> dict[str, Any]:
        if (volume_m3 := unweighed_m3.get(key)) is not None:
            return {"by": "volume_m3", "amount": volume_m3, "density_t_m3": None}
        source = sources.get(key, "none")
        found: dict[str, Any] = {"doubt": doubts.get(key) or _NOT_READ.get(source)}
        if source == "none":
            found["amount"] = None
        elif key[0] == "hold" and "stowage factor" in doubts.get(key, ""):
            found["stowage_factor_m3_t"] = None  # the watch's own is a guess
        return found

    sag_m = message.sag_m if (message.sag_m or 0) > 0 else None  # a hog may not last
    return plan.model_copy(
        update={
            "tanks": {
                id: t.model_copy(update=changes(("tank", id))) for id, t in plan.tanks.items()
            },
            "holds": {
                id: h.model_copy(update=changes(("hold", id))) for id, h in plan.holds.items()
            },
            "circumstances": plan.circumstances.model_copy(update={"sag_m": sag_m}),
            "doubts": tuple(others),
        }
    )


def _sorted_problems(booklet: Booklet, message: Stability) -> tuple[dict[Key, str], list[str]]:
    """Those of single spaces, and the rest. One that is not wholly placed stays in the rest."""
    doubts: dict[Key, str] = {}
    others = [message.unexplained_list] if message.unexplained_list else []
    for problem in message.problems:
        found = _OF_SPACES.fullmatch(problem)
        ids = found[2].split(", ") if found else []
        spaces = booklet.tanks if found and found[1] == "tank" else booklet.holds
        if found:
            doubts |= {(found[1], id): found[3] for id in ids if id in spaces}
        if not (ids and all(id in spaces for id in ids)):
            others.append(problem)
    return doubts, others


def _tank(booklet: Booklet, loading: Loading, id: str, cargo: str | None) -> wire.PlannedTank:
    mass_t, density_t_m3, free_surface = loading.tanks.get(id, Liquid(0.0, TRACE_T_M3))
    usual_t_m3 = usual_density_t_m3(booklet.ship.tanks[id])
    # The density of nothing, or of a trace, must not be offered for the next cargo.
    is_trace = mass_t <= TRACE * booklet.tanks[id].capacity_m3 and free_surface != "max"
    is_stand_in = density_t_m3 == TRACE_T_M3 and is_trace and not (usual_t_m3 and mass_t)
    return wire.PlannedTank(
        amount=float(mass_t),
        cargo=cargo,
        density_t_m3=usual_t_m3 if is_stand_in else float(density_t_m3),
        free_surface=free_surface,
    )


def _hold(loading: Loading, id: str, cargo: str | None) -> wire.PlannedHold:
    mass_t, factor_m3_t = loading.holds.get(id, (0.0, None))
    stow = loading.stows.get(id, SOLID)
    return wire.PlannedHold(
        amount=float(mass_t),
        cargo=cargo,
        stowage_factor_m3_t=factor_m3_t if mass_t else None,
        kind=_kind(stow) if mass_t else None,
        repose_deg=stow.repose_deg,
        free_surface=stow.free_surface,
    )


def _kind(stow: Stow) -> Any:
    return "liquid" if stow.liquid else {True: "grain", False: "solid", None: None}[stow.grain]
