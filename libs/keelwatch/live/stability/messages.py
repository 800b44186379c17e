"""Between the loading computer's messages and its library."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import numpy as np

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.stability import Bulk, Condition, Criterion, Liquid, Loading, Port, Stow, Weight
from keelwatch.stability.arrays import Array
from keelwatch.stability.forecast import Forecast
from keelwatch.stability.loading import SOLID, FreeSurface
from keelwatch.wording import duration
from keelwatch_contracts import stability as wire

_IN_DOUBT = "an input is in doubt"
_STRENGTH_DECIMALS = {"x_m": 3, "shear_pct": 2, "bending_pct": 2}
_COPIED = (
    *("displacement_t", "deadweight_t", "lcg_m", "tcg_m", "vcg_m", "free_surface_m", "km_m"),
    *("gm_m", "draft_aft_m", "draft_mid_m", "draft_fore_m", "trim_m", "heel_deg"),
    *("flooding_angle_deg", "deck_edge_angle_deg"),
)


def loading_of(message: wire.Stability) -> Loading:
    """What the message was worked out for. What is unknown is left out: see its `quality`."""
    return Loading(
        tanks={
            tank.id: Liquid(tank.mass_t, tank.density_t_m3, _free_surface(tank))
            for tank in message.tanks
            if tank.mass_t is not None and tank.density_t_m3
        },
        holds={
            hold.id: Bulk(hold.mass_t, hold.stowage_factor_m3_t)
            for hold in message.holds
            if hold.mass_t is not None and hold.stowage_factor_m3_t
        },
        weights=tuple(Weight(**weight.model_dump()) for weight in message.weights),
        mode=message.mode,
        water_density_t_m3=message.water_density_t_m3,
        stows={
            hold.id: stow
            for hold in message.holds
            if (stow := Stow(hold.grain, hold.liquid, hold.repose_deg)) != SOLID
        },
        zone=message.zone,
        port=Port(**message.port.model_dump(exclude_none=True)),
        sag_m=message.sag_m,
        ice=message.ice,
    )


def _free_surface(tank: wire.TankContents) -> FreeSurface:
    if tank.free_surface_tm is not None:
        return tank.free_surface_tm
    return "shift" if tank.shift else tank.free_surface


def liquid_fields(liquid: Liquid) -> dict[str, Any]:
    """A liquid as the fields of a `TankEntry` or a `TankContents`."""
    return liquid._asdict() | free_surface_fields(liquid.free_surface)


def free_surface_fields(free_surface: FreeSurface) -> dict[str, Any]:
    """In messages `free_surface` has only its first two choices, and the others have fields."""
    if not isinstance(free_surface, str):
        return {"free_surface": "actual", "free_surface_tm": free_surface}
    return {
        "free_surface": "max" if free_surface == "max" else "actual",
        "shift": free_surface == "shift",
    }


def hold_fields(loading: Loading, id: str) -> dict[str, Any]:
    """A hold's contents as the fields of a `HoldEntry` or a `HoldContents`."""
    grain, liquid, repose_deg, _ = loading.stows.get(id, SOLID)
    return loading.holds[id]._asdict() | {
        "grain": grain,
        "liquid": liquid,
        "repose_deg": repose_deg,
    }


def not_assessed(criteria: Iterable[Criterion | wire.Criterion]) -> tuple[str, ...]:
    """The names of the limits that cannot be checked, even with all input trusted."""
    return tuple(c.name for c in criteria if c.status == "not assessed" and c.reason != _IN_DOUBT)


def gauge_queries(ship: Ship, message: wire.Stability) -> list[str]:
    """What is doubtful in a draft survey's deductibles. A tank that is unknown is refused."""
    tanks = [t for t in message.tanks if not ship.tank(t.id).carries_cargo]
    if unknown := [tank.id for tank in tanks if tank.mass_t is None]:
        raise InputError(f"{named('tank', unknown)}: contents unknown. Sound each, and enter it.")
    faults = {
        "the last reading is used. Sound each": [t.id for t in tanks if t.source == "stale"],
        "the level is changing. Stop pumping": [
            t.id for t in tanks if t.rate_t_h and ship.tank(t.id).use == "ballast"
        ],
    }
    return [f"{named('tank', ids)}: {fault}" for fault, ids in faults.items() if ids]


def entry_of(loading: Loading, operator: str, time: datetime) -> wire.EnterLoading:
    """The request that enters a whole loading, in place of all that was entered before.

    A zone, ice or port's limits that the loading does not give stay as the officer entered them.
    """
    port = loading.port.model_dump(exclude_defaults=True)
    return wire.EnterLoading(
        time=time,
        operator=operator,
        replace=True,
        mode=loading.mode,
        zone=None if loading.zone == "summer" else loading.zone,
        ice=loading.ice or None,
        port=wire.Port(**port) if port else None,
        clear_port=bool(port),
        weights=tuple(wire.Weight(**weight.model_dump()) for weight in loading.weights),
        holds=tuple(wire.HoldEntry(hold=id, **hold_fields(loading, id)) for id in loading.holds),
        tanks=tuple(
            wire.TankEntry(tank=id, **liquid_fields(liquid))
            if liquid.mass_t or liquid.free_surface == "max"  # else its density is of nothing
            else wire.TankEntry(tank=id, mass_t=0.0, **free_surface_fields(liquid.free_surface))
            for id, liquid in loading.tanks.items()
        ),
    )


def criterion_part(criterion: Criterion, trusted: bool) -> wire.Criterion:
    """Without trust in the inputs a criterion can fail, but it cannot pass."""
    if criterion.status == "pass" and not trusted:
        criterion = criterion._replace(status="not assessed", reason=_IN_DOUBT)
    return wire.Criterion(**criterion._asdict(), text=criterion.text)


def condition_part(condition: Condition, trusted: bool) -> wire.Condition:
    """A condition for a message. Without trust in the inputs it is never within limits."""
    gz = strength = None
    if curve := condition.gz:
        heels_deg, levers_m = curve.heel_deg[::2].tolist(), curve.gz_m[::2].round(4).tolist()
        gz = wire.GzCurve(side=curve.side, heel_deg=heels_deg, gz_m=levers_m)
    if curves := condition.strength:
        columns = {
            name: _column(each, _STRENGTH_DECIMALS.get(name, 0))
            for name, each in curves._asdict().items()
        }
        strength = wire.Strength.model_validate(columns)
    return wire.Condition(
        **{name: getattr(condition, name) for name in _COPIED},
        verdict=condition.verdict if trusted or condition.failures else "unknown",
        marks_m=condition.marks,
        shear_pct=condition.criterion("shear").value,
        bending_pct=condition.criterion("bending").value,
        gz=gz,
        strength=strength,
        criteria=tuple(criterion_part(each, trusted) for each in condition.criteria),
    )


def forecast_part(forecast: Forecast, trusted: bool) -> wire.Forecast:
    """A forecast for a message. It is unknown if any step lies outside a table."""
    series, times_s, blind = forecast.series, forecast.times_s, forecast.blind_from
    problems: tuple[str, ...] = ()
    if blind:
        when = "on the way" if times_s is None else f"in {duration(times_s[blind])}"
        problems = tuple(f"{when}, {doubt}" for doubt in series.doubts(blind))
    verdict: wire.Verdict = "within limits" if trusted and blind is None else "unknown"
    if any(check.failed.any() for check in forecast.checks.values()):
        verdict = "fails"
    trend = wire.Trend(
        time_s=_column(series.unknown if times_s is None else times_s, 0),
        displacement_t=_column(series.displacement_t, 1),
        draft_aft_m=_column(series.draft_aft_m, 3),
        draft_fore_m=_column(series.draft_fore_m, 3),
        trim_m=_column(series.trim_m, 3),
        heel_deg=_column(series.heel_deg, 3),
        gm_m=_column(series.gm_m, 3),
        shear_pct=_column(forecast.checks["shear"].values, 2),
        bending_pct=_column(forecast.checks["bending"].values, 2),
    )
    return wire.Forecast(
        verdict=verdict,
        trend=trend,
        breaches=tuple(
            wire.Breach(criterion=criterion_part(b.criterion, trusted), in_s=b.in_s, text=b.text)
            for b in forecast.breaches
        ),
        end=condition_part(forecast.condition(-1), trusted) if len(series) > 1 else None,
        problems=problems,
    )


def _column(values: Array, decimals: int) -> wire.Column:
    column = values.round(decimals).tolist()
    for unknown in np.isnan(values).nonzero()[0].tolist():
        column[unknown] = None
    return tuple(column)
