"""From approach-guidance."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.approach import GUIDANCE, Guidance
from keelwatch_runtime.metrics import Sample, TopicMetrics

_GAUGES = {
    "approach_verdict": ("1 for the verdict; none while no approach is under way", "verdict"),
    "approach_stage": ("1 for the stage that the ship is in, or for abort", "stage"),
    "approach_range_meters": ("From the bow to the point",),
    "approach_cross_track_meters": ("Of the bow from the hose line; positive to starboard",),
    "approach_heading_error_degrees": ("The ship's heading less the one to arrive on",),
    "approach_time_to_go_seconds": ("To the point",),
    "approach_closing_meters_per_second": ("Actual, or the limit for this range", "kind"),
    "approach_heading_degrees": ("True: actual or advised", "kind"),
    "approach_rudder_degrees": ("Actual or advised; positive to starboard", "kind"),
    "approach_speed_meters_per_second": ("Through the water: actual or advised", "kind"),
    "approach_current_meters_per_second": ("As measured or estimated",),
    "approach_wind_meters_per_second": ("True wind",),
    "approach_safe_runs_ratio": ("The share of predicted runs that arrive safely",),
    "approach_held_runs_ratio": ("The share that then stay within 100 m for 15 minutes",),
    "approach_telegraph_meters_per_second": ("The advised step, as its speed in calm water",),
    "approach_engine_starts_left": ("With the two that are kept for an abort",),
    "approach_crew_delay_seconds": ("From an order to the rudder's moving, as measured",),
    "approach_last_abort_range_meters": ("From the last point of abort to the loading point",),
}


def _samples(guidance: Guidance, _: Ship) -> Iterator[Sample]:
    if guidance.approach is None:
        yield "approach_verdict", 1, "none"
        return
    yield "approach_verdict", 1, guidance.verdict or "unknown"
    if stage := "abort" if guidance.abort else guidance.stage:
        yield "approach_stage", 1, stage
    yield "approach_range_meters", guidance.range_m
    yield "approach_cross_track_meters", guidance.cross_track_m
    yield "approach_heading_error_degrees", guidance.heading_error_deg
    yield "approach_time_to_go_seconds", guidance.time_to_go_s
    yield "approach_closing_meters_per_second", guidance.closing_speed_m_s, "actual"
    yield "approach_closing_meters_per_second", guidance.speed_limit_m_s, "limit"
    if own := guidance.ship:
        yield "approach_heading_degrees", own.heading_deg, "actual"
        yield "approach_rudder_degrees", own.rudder_deg, "actual"
        yield "approach_speed_meters_per_second", own.water_speed_m_s, "actual"
    if advice := guidance.advice:
        yield "approach_heading_degrees", advice.heading_deg, "advised"
        yield "approach_rudder_degrees", advice.rudder_deg, "advised"
        yield "approach_speed_meters_per_second", advice.speed_m_s, "advised"
        yield "approach_telegraph_meters_per_second", advice.engine_speed_m_s
        yield "approach_engine_starts_left", advice.starts_left
    yield "approach_crew_delay_seconds", guidance.crew_delay_s
    if guidance.current:
        yield "approach_current_meters_per_second", guidance.current.speed_m_s
    if guidance.wind:
        yield "approach_wind_meters_per_second", guidance.wind.speed_m_s
    yield from _predicted(guidance)


def _predicted(guidance: Guidance) -> Iterator[Sample]:
    if (prediction := guidance.prediction) and prediction.runs:
        yield "approach_safe_runs_ratio", prediction.safe_runs / prediction.runs
    if (holding := guidance.holding) and holding.runs:
        yield "approach_held_runs_ratio", holding.held_runs / holding.runs
    if guidance.way_out and guidance.way_out.last:
        yield "approach_last_abort_range_meters", guidance.way_out.last.range_m


METRICS = (TopicMetrics(GUIDANCE, _GAUGES, _samples),)
