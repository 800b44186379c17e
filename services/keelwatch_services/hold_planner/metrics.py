"""From hold-planner: how the work follows the accepted plan."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_runtime.metrics import PERCENT, Sample, TopicMetrics, scaled

_GAUGES = {
    "bulk_state": ("1 for the state of the work", "state"),
    "bulk_problems": ("Inputs that are missing or in doubt",),
    "bulk_step": ("The step in hand, counted from 1",),
    "bulk_step_done_ratio": ("Of the step in hand",),
    "bulk_cargo_tonnes": ("Done, or left", "part"),
    "bulk_ballast_left_tonnes": ("Still to be pumped",),
    "bulk_time_left_seconds": ("At the plan's rates",),
    "bulk_hold_planned_tonnes": ("Due by now, or final", "hold", "point"),
    "bulk_deviation_ratio": ("How far off the plan, over the tolerance", "subject"),
    "bulk_breach_ahead": ("1 if carrying on breaks a limit; 0 only if all input is good",),
}


def _samples(progress: Progress, _: Ship) -> Iterator[Sample]:
    yield "bulk_state", 1, progress.state
    yield "bulk_problems", len(progress.problems)
    if progress.breach_ahead or (progress.plan_id and progress.quality is Quality.GOOD):
        yield "bulk_breach_ahead", bool(progress.breach_ahead)
    if progress.quality is Quality.UNKNOWN:
        return
    yield "bulk_step", progress.step
    yield "bulk_step_done_ratio", scaled(progress.step_done_pct, PERCENT)
    yield "bulk_cargo_tonnes", progress.cargo_done_t, "done"
    yield "bulk_cargo_tonnes", progress.cargo_left_t, "left"
    yield "bulk_ballast_left_tonnes", progress.ballast_left_t
    yield "bulk_time_left_seconds", progress.time_left_s
    for hold in progress.holds:
        yield "bulk_hold_planned_tonnes", hold.due_t, hold.hold, "due"
        yield "bulk_hold_planned_tonnes", hold.final_t, hold.hold, "final"
    for each in progress.deviations:
        yield "bulk_deviation_ratio", abs(each.off_t) / each.tolerance_t, each.subject


METRICS = (TopicMetrics(HOLD_PROGRESS, _GAUGES, _samples),)
