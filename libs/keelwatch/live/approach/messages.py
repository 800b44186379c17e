"""The library's results, as the fields of a `Guidance` message."""

import cmath
import math
from typing import Any

import numpy as np

from keelwatch.live.approach.site import Site, as_offset
from keelwatch.manoeuvring.conning.advice import GuideAdvice
from keelwatch.manoeuvring.conning.reasons import in_words, lost_after_s
from keelwatch.manoeuvring.conning.telegraph import Telegraph
from keelwatch.manoeuvring.conning.way_out import CLEAR_M
from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Weather, compass_deg, wrapped
from keelwatch.manoeuvring.plan import Plan, speed_limit_m_s
from keelwatch.manoeuvring.prediction import AbortPoint, Holding, Prediction, WayOut
from keelwatch.manoeuvring.verdict import predicted_faults
from keelwatch_contracts import approach as contract

_MOST_TRACK_POINTS = 100


def site(site: Site) -> dict[str, Any]:
    """The fields that do not change during an approach."""
    return {
        "approach": site.approach,
        "arrival_heading_deg": compass_deg(site.plan.heading_rad),
        "terminal_m": None if site.terminal_m is None else as_offset(site.terminal_m),
        "hazards": [
            contract.Area(name=name, corners_m=tuple(map(as_offset, corners_m)), radius_m=radius_m)
            for name, corners_m, radius_m in site.hazards
        ],
    }


def counsel(plan: Plan, telegraph: Telegraph, advice: GuideAdvice) -> dict[str, Any]:
    """The verdict, the orders, and what is predicted. The arrival is predicted only before it."""
    prediction, age_s, orders = advice.prediction, advice.prediction_age_s, advice.orders
    fields: dict[str, Any] = {
        "verdict": advice.verdict,
        "reasons": advice.reasons,
        "crew_delay_s": advice.crew_delay_s,
        "crew_follows": advice.crew_follows,
    }
    if orders:
        given = orders._asdict()
        fields["advice"] = contract.Advice(heading_deg=given.pop("course_deg"), **given)
    arrived = advice.phase == "hold"
    shown = None if arrived and not (prediction and prediction.hazards_hit) else prediction
    fields |= outlook(plan, shown, age_s, arrived)
    if shown and (arrived or advice.abort):
        fields["time_to_go_s"] = 0.0 if arrived else None
        fields["prediction"] = fields["prediction"].model_copy(update={"faults": ()})
    if prediction and not advice.abort:
        fields["way_out"] = _way_out(prediction.way_out, telegraph, age_s, arrived)
        fields["holding"] = _holding(prediction.holding, age_s * arrived)
    return fields


def motion(plan: Plan, model: Model, estimate: Estimate, has_rudder: bool) -> dict[str, Any]:
    """Where the ship is and how it moves, about the point and the hose line."""
    ship, current_m_s = estimate.motion, estimate.current_m_s.item()
    bow_m, ground_m_s = (each.item() for each in model.bow(ship, Weather(current_m_s)))
    bearing_rad = cmath.phase(-bow_m)
    outline_m = model.outline_m(ship.position_m.item(), ship.heading_rad.item())
    fields = {
        "ship": contract.OwnShip(
            bow_m=as_offset(bow_m),
            outline_m=tuple(map(as_offset, outline_m)),
            heading_deg=compass_deg(ship.heading_rad),
            rudder_deg=math.degrees(ship.rudder_rad.item()) if has_rudder else None,
            water_speed_m_s=ship.surge_m_s.item(),
            ground_speed_m_s=abs(ground_m_s),
            rate_of_turn_deg_min=60 * math.degrees(ship.yaw_rad_s.item()),
        ),
        "range_m": abs(bow_m),
        "bearing_deg": compass_deg(bearing_rad),
        "cross_track_m": (bow_m * plan.to_line.item()).imag,
        "heading_error_deg": math.degrees(wrapped(ship.heading_rad - plan.heading_rad).item()),
        "closing_speed_m_s": (ground_m_s * cmath.rect(1, -bearing_rad)).real,
        "speed_limit_m_s": speed_limit_m_s(abs(bow_m)),
        "current": contract.Current(
            set_deg=compass_deg(cmath.phase(current_m_s)),
            speed_m_s=abs(current_m_s),
            uncertainty_m_s=estimate.current_error_m_s.item(),
        ),
    }
    if estimate.wind_m_s is not None:
        speed_m_s, from_rad = cmath.polar(-estimate.wind_m_s.item())
        fields["wind"] = contract.Wind(from_deg=compass_deg(from_rad), speed_m_s=speed_m_s)
    return fields


def outlook(
    plan: Plan, prediction: Prediction | None, age_s: float, arrived: bool
) -> dict[str, Any]:
    """The prediction, with its track thinned for a plan view."""
    if prediction is None:
        return {"time_to_go_s": 0.0 if arrived else None}
    count = len(prediction.track_m)
    kept = np.linspace(0, count - 1, min(count, _MOST_TRACK_POINTS)).round().astype(int)
    return {
        "time_to_go_s": max(prediction.time_s - age_s, 0.0) if prediction.arrives else None,
        "prediction": contract.Prediction(
            age_s=age_s,
            track_m=tuple(map(as_offset, prediction.track_m[kept])),
            arrives=prediction.arrives,
            arrival_range_m=prediction.range_m,
            arrival_heading_deg=prediction.heading_deg,
            arrival_speed_m_s=prediction.speed_m_s,
            faults=tuple(predicted_faults(plan, prediction)),
            runs=prediction.runs,
            safe_runs=prediction.safe_runs,
            hazards=prediction.hazards_hit,
            arrival_turn_deg_min=prediction.turn_deg_min,
            engine_starts=prediction.starts,
        ),
    }


def _way_out(
    way_out: WayOut | None, telegraph: Telegraph, age_s: float, arrived: bool
) -> contract.WayOut | None:
    def ahead(point: AbortPoint | None) -> contract.AbortPoint | None:
        if point is None or arrived:
            return None
        return contract.AbortPoint(
            bow_m=as_offset(point.bow_m),
            range_m=abs(point.bow_m),
            in_s=max(point.time_s - age_s, 0.0),
            manoeuvre=in_words(point.manoeuvre, telegraph),
        )

    if way_out is None:
        return None
    return contract.WayOut(
        manoeuvre=in_words(way_out.now, telegraph),
        is_clear=way_out.room_m >= CLEAR_M,
        last=ahead(way_out.last),
        last_turn=ahead(way_out.last_turn),
    )


def _holding(holding: Holding | None, age_s: float) -> contract.Holding | None:
    if holding is None:
        return None
    lost_s = lost_after_s(holding)
    lost_in_s = None if lost_s is None else max(lost_s - age_s, 0.0)
    return contract.Holding(runs=holding.runs, held_runs=holding.held_runs, lost_in_s=lost_in_s)
