"""Between the loading computer's messages and its library."""

from datetime import datetime

import numpy as np

from keelwatch.stability import Bulk, Condition, Criterion, Liquid, Loading, Weight
from keelwatch.stability.arrays import Array
from keelwatch.stability.forecast import Forecast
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
            tank.id: Liquid(tank.mass_t, tank.density_t_m3, tank.free_surface)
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
    )


def entry_of(loading: Loading, operator: str, time: datetime) -> wire.EnterLoading:
    """The request that enters a whole loading, in place of all that was entered before."""
    return wire.EnterLoading(
        time=time,
        operator=operator,
        replace=True,
        mode=loading.mode,
        weights=tuple(wire.Weight(**weight.model_dump()) for weight in loading.weights),
        holds=tuple(
            wire.HoldEntry(hold=id, **bulk._asdict()) for id, bulk in loading.holds.items()
        ),
        tanks=tuple(
            wire.TankEntry(tank=id, **liquid._asdict())
            if liquid.mass_t or liquid.free_surface == "max"
            else wire.TankEntry(tank=id, mass_t=0.0)  # its density is that of nothing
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
