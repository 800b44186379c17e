"""GO, CAUTION or NO-GO, and why."""

import cmath
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.limits import ARRIVAL_ANGLE, ARRIVAL_SPEED, ARRIVAL_TURN
from keelwatch.manoeuvring.estimation import SETTLING_S, Estimate
from keelwatch.manoeuvring.mmg import Mmg
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Weather, wrapped
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.prediction import NEAR_HAZARD_M, Prediction
from keelwatch.manoeuvring.settings import Sea
from keelwatch.wording import duration

GoNoGo = Literal["go", "caution", "no-go"]

# The envelope of Yudin, Yudin and Martyuk.
_SPEEDS_KN, _AGAINST_CURRENT_DEG = (1.5, 4.0), (130.0, 250.0)
_RATIO_ANYWHERE, _RATIO_FROM_BELOW, _BELOW_DEG, _MILE_M = 2.0, 3.0, 60.0, 1852.0
_SLACK_M_S = 0.1  # a current weaker than this has no set worth the name
_MOST_FAILING_SHARE = 0.1  # of the runs, for GO
_FELT_WIND_M_S, _FELT_WAVES_M = 5.0, 0.5


class Reason(NamedTuple):
    verdict: GoNoGo
    text: str


def judge(
    plan: Plan,
    model: Model,
    sea: Sea,
    estimate: Estimate,
    waves_m: complex | None,
    start_m: complex,
    prediction: Prediction | None,
) -> list[Reason]:
    """All that speaks against one ship's approach, which it began with its bow at `start_m`."""
    current_m_s = complex(estimate.current_m_s.item())
    down_current = _down_current(plan, estimate)
    reasons = [
        *_speed(plan, abs(current_m_s), start_m / down_current * abs(down_current)),
        *_sea(sea, waves_m, down_current),
        *_outlook(plan, prediction),
        *_doubts(model, estimate, waves_m),
    ]
    return gravest_first(reasons)


def gravest(reasons: list[Reason]) -> GoNoGo:
    verdicts = {reason.verdict for reason in reasons}
    return "no-go" if "no-go" in verdicts else "caution" if "caution" in verdicts else "go"


def judge_arrival(
    plan: Plan, model: Model, sea: Sea, estimate: Estimate, waves_m: complex | None
) -> list[Reason]:
    """The same, for a ship that is at the point."""
    conditions = judge_conditions(plan, model, sea, estimate, waves_m)
    return gravest_first([*arrival_faults(plan, model, estimate), *conditions])


def arrival_faults(plan: Plan, model: Model, estimate: Estimate) -> list[Reason]:
    """How the ship, as it lies, fails the conditions of arrival."""
    motion = estimate.motion
    error_deg = abs(math.degrees(wrapped(motion.heading_rad - plan.heading_rad).item()))
    speed_m_s = abs(model.bow(motion, Weather(estimate.current_m_s))[1].item())
    turn_deg_min = abs(60 * math.degrees(motion.yaw_rad_s.item()))
    faults = (
        (ARRIVAL_ANGLE, error_deg, f"Heading is {error_deg:.1f}° off the hose line"),
        (ARRIVAL_SPEED, speed_m_s, f"Speed over the ground is {_knots(speed_m_s)}"),
        (ARRIVAL_TURN, turn_deg_min, f"Rate of turn is {_turning(turn_deg_min)}"),
    )
    return [Reason("no-go", text) for limit, figure, text in faults if limit.is_broken_by(figure)]


def judge_conditions(
    plan: Plan, model: Model, sea: Sea, estimate: Estimate, waves_m: complex | None
) -> list[Reason]:
    """The sea, and what is not known."""
    return [*_sea(sea, waves_m, _down_current(plan, estimate)), *_doubts(model, estimate, waves_m)]


def predicted_faults(plan: Plan, prediction: Prediction) -> list[str]:
    """Why the best guess is no safe arrival."""
    if prediction.out_of_time and not prediction.arrives:
        return [
            f"The ship will still be {prediction.range_m:.0f} m from the point "
            f"in {duration(prediction.time_s)}"
        ]
    if not prediction.arrives:
        return [f"The ship will miss the point: closest approach {prediction.range_m:.0f} m"]
    faults = []
    if (error_deg := abs(prediction.heading_error_deg)) > ARRIVAL_ANGLE.value:
        faults.append(f"The ship will arrive {error_deg:.1f}° off the hose line")
    if prediction.speed_m_s > plan.most_arrival_m_s:
        faults.append(f"The ship will arrive too fast, at {_knots(prediction.speed_m_s)}")
    if ARRIVAL_TURN.is_broken_by(turn_deg_min := abs(prediction.turn_deg_min)):
        faults.append(f"The ship will arrive turning at {_turning(turn_deg_min)}")
    return faults


def gravest_first(reasons: list[Reason]) -> list[Reason]:
    return sorted(reasons, key=lambda reason: reason.verdict != "no-go")


def _down_current(plan: Plan, estimate: Estimate) -> complex:
    """Only its direction counts. In slack water it is the hose's."""
    current_m_s = complex(estimate.current_m_s.item())
    return current_m_s if abs(current_m_s) > _SLACK_M_S else -complex(plan.to_line.conj().item())


def _speed(plan: Plan, current_m_s: float, start_m: complex) -> Iterator[Reason]:
    """`start_m` is down-current + i·across."""
    speed_m_s, (least_kn, most_kn) = float(plan.speed_m_s), _SPEEDS_KN
    if not least_kn <= round(speed_m_s / KNOT_M_S, 1) <= most_kn:
        text = f"The planned {_knots(speed_m_s)} is outside {least_kn:g} to {most_kn:g} kn"
        yield Reason("no-go", text)
    ratio = round(speed_m_s / max(current_m_s, 1e-3), 1)
    from_below = abs(start_m) >= _MILE_M and abs(math.degrees(cmath.phase(start_m))) <= _BELOW_DEG
    if speed_m_s <= current_m_s:
        yield Reason(
            "no-go",
            f"Speed of {_knots(speed_m_s)} is too low for a current of {_knots(current_m_s)}",
        )
    elif plan.law != "line" and ratio > (_RATIO_FROM_BELOW if from_below else _RATIO_ANYWHERE):
        yield Reason(
            "no-go",
            f"A pursuit needs a speed of at most {_RATIO_ANYWHERE:g} times the current of "
            f"{_knots(current_m_s)}, or {_RATIO_FROM_BELOW:g} times from a mile down-current. "
            "Use the law 'line'",
        )


def _sea(sea: Sea, waves_m: complex | None, down_current: complex) -> Iterator[Reason]:
    if waves_m is None:
        yield Reason("caution", "The waves are not known. Enter the wave height and direction")
        return
    height_m, (first_deg, last_deg) = round(abs(waves_m), 2), _AGAINST_CURRENT_DEG
    against = first_deg < math.degrees(cmath.phase(waves_m / down_current)) % 360 < last_deg
    if height_m > sea.most_m:
        yield Reason("no-go", f"Waves of {height_m:.1f} m are above sea state 5")
    elif height_m > sea.felt_above_m and against:
        yield Reason("no-go", f"Waves of {height_m:.1f} m run against the current")
    elif height_m > sea.felt_above_m:
        yield Reason("caution", f"Waves of {height_m:.1f} m are sea state 5, the limit")


def _outlook(plan: Plan, prediction: Prediction | None) -> Iterator[Reason]:
    if prediction is None:
        yield Reason("caution", "There is no prediction")
        return
    faults = [f"The predicted track crosses {name}" for name in prediction.hazards_hit]
    faults += predicted_faults(plan, prediction)
    yield from (Reason("no-go", fault) for fault in faults)
    failed = prediction.runs - prediction.safe_runs
    if not faults and failed > _MOST_FAILING_SHARE * prediction.runs:
        yield Reason(
            "no-go" if failed > prediction.safe_runs else "caution",
            f"The approach fails in {failed} of {prediction.runs} trials with varied weather",
        )
    for name in prediction.hazards_near:
        if name not in prediction.hazards_hit:
            yield Reason("caution", f"The ship may come within {NEAR_HAZARD_M:.0f} m of {name}")
    if plan.law != "line" and prediction.arrives and prediction.speed_m_s > ARRIVAL_SPEED.value:
        text = f"This law does not reduce speed: arrival at {_knots(prediction.speed_m_s)}"
        yield Reason("caution", text)


def _doubts(model: Model, estimate: Estimate, waves_m: complex | None) -> Iterator[Reason]:
    if estimate.age_s.item() < SETTLING_S:
        yield Reason("caution", "The current is still being measured")
    if estimate.wind_m_s is None:
        yield Reason("caution", "The wind is not known")
    elif not isinstance(model, Mmg) and (
        abs(estimate.wind_m_s.item()) > _FELT_WIND_M_S or abs(waves_m or 0) > _FELT_WAVES_M
    ):
        yield Reason("caution", "The Nomoto model leaves out this wind and sea")


def _knots(speed_m_s: float) -> str:
    return f"{speed_m_s / KNOT_M_S:.1f} kn"


def _turning(turn_deg_min: float) -> str:
    return f"{turn_deg_min:.1f}°/min (limit {ARRIVAL_TURN.value:g}°/min)"
