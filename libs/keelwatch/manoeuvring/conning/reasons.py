"""What the crew, the way out and the holding add to the verdict."""

import math
from collections.abc import Iterator

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.limits import ARRIVAL_ANGLE, ARRIVAL_SPEED, HOLDING_ANGLE, HOLDING_RANGE
from keelwatch.manoeuvring.conning.telegraph import Telegraph, step_name
from keelwatch.manoeuvring.conning.way_out import CLEAR_M
from keelwatch.manoeuvring.motion import compass_deg
from keelwatch.manoeuvring.prediction import HOLD_S, Holding, Manoeuvre, Prediction
from keelwatch.manoeuvring.verdict import Reason
from keelwatch.wording import duration

_LONGEST_DELAY_S = 40.0  # the orders are made for a crew that is up to 30 s late
_UNHEEDED_S = 60.0  # beyond the crew's delay
_LOST_SHARE = 0.5  # of the runs, for a ship that cannot be held
_SOON_S = 300.0


def judge_crew(delay_s: float, unheeded_s: float) -> Iterator[Reason]:
    if unheeded_s > min(delay_s, _LONGEST_DELAY_S) + _UNHEEDED_S:
        yield Reason(
            "no-go", f"The course to steer has not been followed for {duration(unheeded_s)}"
        )
    if delay_s > _LONGEST_DELAY_S:
        text = f"Orders are carried out {delay_s:.0f} s late (limit {_LONGEST_DELAY_S:.0f} s)"
        yield Reason("caution", f"{text}. Answer them sooner")


def judge_prospects(prediction: Prediction, age_s: float, arrived: bool) -> Iterator[Reason]:
    """The way out, and the holding."""
    if way_out := prediction.way_out:
        if way_out.room_m < CLEAR_M:
            text = f"No abort keeps the ship {CLEAR_M:.0f} m from every hazard"
            yield Reason("caution" if way_out.room_m > 0 else "no-go", text)
        elif way_out.open_for_s < math.inf:
            left_s = max(way_out.open_for_s - age_s, 0)
            yield Reason("caution", f"After {duration(left_s)} there is no clear way out")
    if (lost_s := lost_after_s(prediction.holding)) is None:
        return
    if arrived:
        left_s = max(lost_s - age_s, 0)
        yield Reason("no-go" if left_s < _SOON_S else "caution", cannot_hold(left_s))
    else:
        text = f"The ship cannot be held within {HOLDING_RANGE.value:g} m for {duration(HOLD_S)}"
        yield Reason("caution", f"{text} after arrival")


def lost_after_s(holding: Holding | None) -> float | None:
    """How soon the ship will leave the point. None if it can be held, or nothing is known."""
    if holding is None or holding.runs - holding.held_runs <= _LOST_SHARE * holding.runs:
        return None
    return holding.lost_after_s


def cannot_hold(left_s: float) -> str:
    when = f" in about {duration(left_s)}" if left_s else ""
    return (
        f"The ship cannot be held: it will be over {HOLDING_RANGE.value:g} m from the point{when}"
    )


def judge_lying(range_m: float, error_deg: float, speed_m_s: float) -> Iterator[Reason]:
    """A ship that has arrived well may then be headed into the weather, to hold it there."""
    if HOLDING_RANGE.is_broken_by(range_m):
        text = f"The bow is {range_m:.0f} m from the point (limit {HOLDING_RANGE.value:g} m)"
        yield Reason("no-go", text)
    if ARRIVAL_ANGLE.is_broken_by(error_deg):
        yield Reason(
            "no-go" if HOLDING_ANGLE.is_broken_by(error_deg) else "caution",
            f"Heading is {error_deg:.0f}° off the hose line",
        )
    if ARRIVAL_SPEED.is_broken_by(speed_m_s):
        yield Reason("caution", f"Speed over the ground is {speed_m_s / KNOT_M_S:.1f} kn")


def in_words(manoeuvre: Manoeuvre, telegraph: Telegraph) -> str:
    """Such as 'Half astern, then turn to port to 230°'."""
    side = "starboard" if manoeuvre.turn_rad > 0 else "port"
    turn = f"turn to {side} to {round(compass_deg(manoeuvre.course_rad)) % 360:03d}°"
    if manoeuvre.astern:
        return f"{step_name(telegraph.most_astern)}, then {turn}"
    return f"{step_name(telegraph.turning)}, and {turn}"
