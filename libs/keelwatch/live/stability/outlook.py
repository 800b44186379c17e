"""The condition now, at the present rates, and along the plan."""

from dataclasses import replace
from typing import NamedTuple

from keelwatch.live.stability.messages import condition_part, criterion_part, forecast_part
from keelwatch.live.stability.settings import StabilitySettings
from keelwatch.stability import Booklet, Loading, assess
from keelwatch.stability.forecast import BySpace, Forecast, follow_plan, follow_steps, forecast
from keelwatch_contracts import stability as wire
from keelwatch_contracts.cargo import CargoPath


class Givens(NamedTuple):
    loading: Loading
    rates_t_h: BySpace
    targets_t: BySpace
    stops_t: BySpace
    trusted: bool  # or no criterion can pass
    path: CargoPath | None = None  # of a tanker's accepted plan


class Outlook(NamedTuple):
    now: wire.Condition
    forecast: wire.Forecast
    plan: wire.Forecast | None
    departure: tuple[wire.Criterion, ...]
    doubts: tuple[str, ...]  # where the ship is outside its tables now
    warnings: tuple[str, ...]


def look_ahead(booklet: Booklet, settings: StabilitySettings, givens: Givens) -> Outlook:
    """The condition now, both forecasts, and the plan's end against the sea limits."""
    loading, rates_t_h, _, stops_t, trusted, _ = givens
    horizon_s, step_s = 60 * settings.horizon_min, 60 * settings.step_min
    at_rates = forecast(booklet, loading, rates_t_h, horizon_s, step_s, stops_t)
    plan = _along_the_plan(booklet, givens)
    now = at_rates.condition(0)
    at_sea = assess(booklet, replace(plan.series.loading_at(-1), mode="sea")) if plan else None
    return Outlook(
        now=condition_part(now, trusted),
        forecast=forecast_part(at_rates, trusted),
        plan=forecast_part(plan, trusted) if plan else None,
        departure=tuple(criterion_part(c, trusted) for c in at_sea.criteria) if at_sea else (),
        doubts=now.doubts,
        warnings=now.warnings,
    )


def _along_the_plan(booklet: Booklet, givens: Givens) -> Forecast | None:
    # The sag that is measured now says nothing of the plan's end.
    loading, path = replace(givens.loading, sag_m=None), givens.path
    steps = [(each.in_s, each.masses_t) for each in path.waypoints] if path else []
    worked = {id for _, masses_t in steps for id in masses_t}
    if not (path and worked and worked <= loading.tanks.keys()):
        return follow_plan(booklet, loading, givens.rates_t_h, givens.targets_t)
    tanks = {
        id: liquid._replace(density_t_m3=path.densities_t_m3.get(id, liquid.density_t_m3))
        for id, liquid in loading.tanks.items()
    }
    loading = replace(loading, tanks=tanks)
    return follow_steps(booklet, loading, givens.rates_t_h, givens.targets_t, steps)


def rates_of(message: wire.Stability) -> BySpace:
    """Tonnes an hour, for each tank and hold that is moving."""
    holds = [hold for hold in message.holds if hold.stowage_factor_m3_t]
    return BySpace(
        {tank.id: tank.rate_t_h for tank in message.tanks if tank.rate_t_h},
        {hold.id: hold.rate_t_h for hold in holds if hold.rate_t_h},
    )


def targets_of(message: wire.Stability) -> BySpace:
    """Tonnes at the end of the plan, for each tank and hold that has a target."""
    holds = [hold for hold in message.holds if hold.stowage_factor_m3_t]
    return BySpace(
        {tank.id: tank.target_t for tank in message.tanks if tank.target_t is not None},
        {hold.id: hold.target_t for hold in holds if hold.target_t is not None},
    )
