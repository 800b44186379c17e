"""From stability-forecast. While a verdict is unknown, the figures behind it are left out."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.stability import STABILITY, Column, Condition, Forecast, Stability
from keelwatch_runtime.metrics import PERCENT, Sample, TopicMetrics, scaled

_GZ_STEP_DEG, _SECTIONS = 5, 20  # these bound the labels of the two curves
_GAUGES = {
    "stability_verdict": ("1 for the verdict: now, forecast or plan", "horizon", "verdict"),
    "stability_mode": ("1 for the limits in use: sea or harbour", "mode"),
    "stability_problems": ("Inputs that are missing or in doubt",),
    "stability_criterion": ("1 for each criterion's status", "criterion", "status"),
    "displacement_tonnes": ("As calculated",),
    "draft_meters": ("As calculated: aft, mid or fore", "end"),
    "trim_meters": ("As calculated; negative by the stern",),
    "gm_meters": ("With free surfaces: now, or the least ahead", "horizon"),
    "gz_meters": ("The righting lever, at every 5 degrees", "heel"),
    "strength_used_ratio": ("Of the limit: now, or the most ahead", "horizon", "load"),
    "strength_section_used_ratio": ("The most in each twentieth, x m from aft", "load", "x"),
    "stability_time_to_breach_seconds": ("Until a limit breaks, at the present rates",),
    "hold_mass_tonnes": ("As metered or entered", "hold"),
    "hold_fill_ratio": ("Volume over capacity", "hold"),
}


def _samples(message: Stability, ship: Ship) -> Iterator[Sample]:
    yield "stability_verdict", 1, "now", message.verdict
    yield "stability_mode", 1, message.mode
    yield "stability_problems", len(message.problems)
    for hold in message.holds:
        if hold.source in ("measured", "entered"):
            yield "hold_mass_tonnes", hold.mass_t, hold.id
            yield "hold_fill_ratio", scaled(hold.fill_pct, PERCENT), hold.id
    if now := message.now:
        for criterion in now.criteria:
            yield "stability_criterion", 1, criterion.code, criterion.status
        if message.verdict != "unknown":
            yield from _figures(now)
            yield from _curves(now, ship.particulars.lpp_m)
    for horizon, ahead in (("forecast", message.forecast), ("plan", message.plan)):
        if ahead:
            yield from _ahead(horizon, ahead)
    if message.forecast:
        times_s = [each.in_s for each in message.forecast.breaches if each.in_s is not None]
        yield "stability_time_to_breach_seconds", min(times_s, default=None)


def _figures(now: Condition) -> Iterator[Sample]:
    yield "displacement_tonnes", now.displacement_t
    yield "draft_meters", now.draft_aft_m, "aft"
    yield "draft_meters", now.draft_mid_m, "mid"
    yield "draft_meters", now.draft_fore_m, "fore"
    yield "trim_meters", now.trim_m
    yield "gm_meters", now.gm_m, "now"
    yield "strength_used_ratio", _most_used((now.shear_pct,)), "now", "shear"
    yield "strength_used_ratio", _most_used((now.bending_pct,)), "now", "bending"


def _curves(now: Condition, lpp_m: float) -> Iterator[Sample]:
    if now.gz:
        for heel_deg, gz_m in zip(now.gz.heel_deg, now.gz.gz_m, strict=True):
            if heel_deg % _GZ_STEP_DEG == 0:
                yield "gz_meters", gz_m, f"{heel_deg:z.0f}"
    if not (strength := now.strength):
        return
    length_m = lpp_m / _SECTIONS
    for load, column in (("shear", strength.shear_pct), ("bending", strength.bending_pct)):
        sections: list[Column] = [()] * _SECTIONS
        for x_m, used_pct in zip(strength.x_m, column, strict=True):
            sections[min(max(int(x_m / length_m), 0), _SECTIONS - 1)] += (used_pct,)
        for number, section in enumerate(sections):
            middle = f"{(number + 0.5) * length_m:.1f}"
            yield "strength_section_used_ratio", _most_used(section), load, middle


def _ahead(horizon: str, ahead: Forecast) -> Iterator[Sample]:
    yield "stability_verdict", 1, horizon, ahead.verdict
    if ahead.verdict != "unknown":
        trend = ahead.trend
        yield "gm_meters", min((gm for gm in trend.gm_m if gm is not None), default=None), horizon
        yield "strength_used_ratio", _most_used(trend.shear_pct), horizon, "shear"
        yield "strength_used_ratio", _most_used(trend.bending_pct), horizon, "bending"


def _most_used(column_pct: Column) -> float | None:
    return max((abs(pct) * PERCENT for pct in column_pct if pct is not None), default=None)


METRICS = (TopicMetrics(STABILITY, _GAUGES, _samples),)
