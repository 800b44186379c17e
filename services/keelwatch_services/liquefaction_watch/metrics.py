"""From liquefaction-watch. A frozen list, and a reserve that is old or in doubt, are left out."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction, Tiers
from keelwatch_runtime.metrics import PERCENT, Sample, TopicMetrics, scaled

_GAUGES = {
    "liquefaction_quality": ("1 for the quality of the watch's figures", "quality"),
    "list_degrees": ("Heel with the rolling taken out; positive to starboard",),
    "unexplained_list_degrees": ("That tanks and wind do not account for",),
    "list_tier_degrees": ("Where each alarm stands, to either side", "tier"),
    "critical_angle_degrees": ("With the cargo liquid",),
    "safe_list_limit_degrees": ("Half the critical angle",),
    "liquid_cargo_gm_meters": ("What is left of GM with the cargo liquid",),
    "roll_amplitude_degrees": ("Half the ship's swing in the last two minutes",),
    "roll_period_seconds": ("While the ship rolls enough, and evenly",),
    "hold_wet": ("1 if the hold counts as liquid", "hold"),
    "hold_bilge_meters": ("The water in its well", "hold"),
    "hold_moisture_ratio": ("Of the cargo", "hold"),
    "hold_moisture_limit_ratio": ("The transportable moisture limit", "hold"),
}


def _samples(state: Liquefaction, _: Ship) -> Iterator[Sample]:
    yield "liquefaction_quality", 1, state.quality
    yield from _tiers(state.tiers)
    if (listing := state.listing) and listing.current:
        yield "list_degrees", listing.mean_deg
        yield "unexplained_list_degrees", listing.unexplained_deg
        if rolling := state.rolling:
            yield "roll_amplitude_degrees", rolling.amplitude_deg
            yield "roll_period_seconds", rolling.period_s
    if (reserve := state.reserve) and not state.reserve_problem:
        yield "critical_angle_degrees", reserve.critical_angle_deg
        yield "safe_list_limit_degrees", reserve.safe_limit_deg
        yield "liquid_cargo_gm_meters", reserve.gm_m
    for hold in state.holds:
        yield "hold_wet", bool(hold.wet), hold.id
        yield "hold_bilge_meters", hold.bilge_m, hold.id
        yield "hold_moisture_ratio", scaled(hold.moisture_pct, PERCENT), hold.id
        yield "hold_moisture_limit_ratio", scaled(hold.tml_pct, PERCENT), hold.id


def _tiers(tiers: Tiers) -> Iterator[Sample]:
    for field, angle_deg in tiers:
        yield "list_tier_degrees", angle_deg, field.removesuffix("_deg")


METRICS = (TopicMetrics(LIQUEFACTION, _GAUGES, _samples),)
