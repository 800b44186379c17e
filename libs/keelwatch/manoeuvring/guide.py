"""Approach guidance as one class: readings in, and orders and a verdict out. It does no I/O."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError, check_choice, check_range
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.conning import reasons
from keelwatch.manoeuvring.conning.advice import GuideAdvice, NavReadings, spoken
from keelwatch.manoeuvring.conning.crew import CrewMeter
from keelwatch.manoeuvring.conning.forecast import forecast
from keelwatch.manoeuvring.conning.orders import abort, first_conn, give_orders
from keelwatch.manoeuvring.conning.passage import Passage, lay_passage
from keelwatch.manoeuvring.conning.state import AWAY, BACK, HOLD, ROUTE, Conn, Crew, Phase
from keelwatch.manoeuvring.conning.telegraph import ABORT_STARTS
from keelwatch.manoeuvring.estimation import SETTLING_S, Estimate
from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.motion import Array, Weather, wrapped
from keelwatch.manoeuvring.plan import FARTHEST_M, LAWS, LawName, Plan
from keelwatch.manoeuvring.prediction import Prediction
from keelwatch.manoeuvring.settings import SPEEDS_KN, Vessel
from keelwatch.manoeuvring.tracking import Tracker
from keelwatch.manoeuvring.verdict import (
    Reason,
    arrival_faults,
    gravest,
    gravest_first,
    judge,
    judge_conditions,
)

__all__ = ["ApproachGuide", "GuideAdvice", "Hazard", "NavReadings", "Outlook", "Resumption"]

STALE_S = 5.0
PREDICTION_LIFE_S = 20.0
_LAST_MOMENT_S = 120.0  # before the way out closes, on a track that leads into a hazard
_REPLAN_EVERY_S = 120.0
_ROUND_AGAIN_LENGTHS, _ROUND_AGAIN_STARTS = 5.0, 4  # what a second try needs
_MISSED = "The ship cannot be brought to rest at the point, or kept there"


class Outlook(NamedTuple):
    prediction: Prediction | None
    made_s: float
    attempt: int


class Resumption(NamedTuple):
    """What a guide must be told to carry on from another, as after a restart."""

    start_m: complex | None = None  # where the bow was first seen
    phase: int | None = None  # a `Phase`
    away_rad: float = 0.0
    abort: str | None = None
    engine_step: int | None = None  # 0 is stop, and 1 dead slow ahead. By default, from the speed
    engine_starts: int = 0  # used so far


class ApproachGuide:
    """Guides one ship to a loading point, and holds it there. Call `advise` about every second.

    Args:
        vessel: from `read_vessel(ship)`, or `default_vessel(length_m)`.
        hose_bearing_deg: true, from the terminal to the point. The ship arrives on its reciprocal.
        hazards: with the terminal among them. Places are metres north + i·east of the point.
        law, speed_kn, lead_deg: as `keelwatch approach start` takes them.
        predict_every_s: `advise` renews the prediction so often. That is nearly all of its cost.
        prediction_life_s: an older prediction is dropped, and without one there is no GO.
        resume: the `resumption` of an earlier guide.
    """

    def __init__(
        self,
        vessel: Vessel,
        hose_bearing_deg: float,
        hazards: Sequence[Hazard] = (),
        *,
        law: LawName = "line",
        speed_kn: float | None = None,
        lead_deg: float = 0.0,
        predict_every_s: float = 5.0,
        prediction_life_s: float = PREDICTION_LIFE_S,
        resume: Resumption | None = None,
    ) -> None:
        speed_kn = vessel.settings.speed_kn if speed_kn is None else speed_kn
        check_range("the hose's bearing", hose_bearing_deg, 0, 360, "°")
        check_range("the speed", speed_kn, *SPEEDS_KN, "kn")
        check_range("the lead", lead_deg, -90, 90, "°")
        check_choice("the law", law, LAWS)
        for name, corners_m, radius_m in hazards:
            if not (corners_m and np.isfinite([*corners_m, radius_m]).all() and radius_m >= 0):
                raise InputError(f"hazard '{name}': give its corners and its radius in metres.")
        heading_rad = math.radians(hose_bearing_deg + 180)
        self.plan = Plan(law, heading_rad, speed_kn * KNOT_M_S, math.radians(lead_deg))
        self.handling = vessel.handling()
        self.outlook: Outlook | None = None
        self._hazards, self._sea = tuple(hazards), vessel.settings.sea
        self._every_s, self._life_s = predict_every_s, prediction_life_s
        self._tracker = Tracker(vessel)
        self._meter = CrewMeter(vessel.crew, self.handling.model.gear)
        self._kept = resume or Resumption()
        self._under_way: tuple[Passage, Conn, Estimate] | None = None
        self._current_m_s: Array | None = None  # as last well known
        self._waves_m: complex | None = None
        self._time_s = self._read_s = self._planned_s = -math.inf
        self._attempt = 0  # grows whenever what was predicted before no longer holds
        self._has_lain_well = False

    @property
    def resumption(self) -> Resumption:
        return self._kept

    @property
    def engine_m_s(self) -> float | None:
        """The engine speed that the crew is reckoned to have reached."""
        if self._under_way is None:
            return None
        return float(self.handling.engine_m_s(self._under_way[1].response.push_m_s2).item())

    def advise(self, readings: NavReadings) -> GuideAdvice:
        """The orders and the verdict. Missing or stale readings give NO-GO, and no orders."""
        readings, tracker = readings.sound(), self._tracker
        time_s, age_s, seen = readings.time_s, readings.age_s, readings.observation()
        read_s, self._read_s = self._read_s, -math.inf if time_s is None else time_s
        if seen is None:
            return self.withdraw([f"No {what}" for what in readings.missing()])
        if time_s is None or age_s is None or time_s <= read_s or age_s > STALE_S:
            return self.withdraw(["The readings are not new"])
        waves_m = tracker.waves_m(readings.wave_height_m, readings.waves_from_deg)
        elapsed_s = tracker.update(seen, time_s - age_s, time_s - age_s, self.engine_m_s, waves_m)
        if (estimate := tracker.estimate) is None:
            return self.withdraw([f"No {what}: {why}" for what, why in tracker.frozen.items()])
        if (range_m := abs(estimate.motion.position_m.item())) > FARTHEST_M:
            return self.withdraw([f"The point is {range_m / 1852:.0f} miles off"])
        self.follow(time_s, estimate, elapsed_s, waves_m, readings.rudder_deg is not None)
        outlook = self.outlook
        due = (
            not outlook
            or outlook.attempt != self._attempt
            or time_s >= outlook.made_s + self._every_s
        )
        if due and (work := self.forecast()):
            self.outlook = work()
        return self.conclude(readings.lacking())

    # `advise` in its parts, for a caller that keeps its own estimate and predicts in a thread.

    def withdraw(self, problems: Sequence[str]) -> GuideAdvice:
        """The ship can no longer be followed. Its phase and the starts used are remembered."""
        self._under_way = self._tracker.estimate = None
        return GuideAdvice("no-go", tuple(problems))

    def follow(
        self,
        time_s: float,
        estimate: Estimate,
        elapsed_s: float,
        waves_m: complex | None,
        has_rudder: bool = True,
    ) -> None:
        """Bring the orders up to date, with an estimate that has moved on by `elapsed_s`."""
        self._time_s, self._waves_m = time_s, waves_m
        if self._under_way is None or (
            estimate.age_s.item() == 0 and estimate is not self._under_way[2]
        ):
            passage, conn = self._begin(estimate)
        else:
            passage, conn, _ = self._under_way
            if has_rudder:
                self._meter.add(conn, estimate.motion, elapsed_s)
        self._order(passage, conn, estimate, elapsed_s)
        if self._may_go_round(estimate):
            self._kept, self._has_lain_well = self._kept._replace(phase=None, abort=None), False
            self._order(*self._begin(estimate), estimate, 0.0)

    def forecast(self) -> Callable[[], Outlook] | None:
        """The slow work, on a snapshot. Its result goes in `outlook`."""
        if self._under_way is None:
            return None
        passage, conn, estimate = self._under_way
        given = passage, conn, self._crew, estimate, self._waves_m, self._hazards
        measured, time_s, attempt = self._meter.measured.item(), self._time_s, self._attempt
        return lambda: Outlook(forecast(*given, measured), time_s, attempt)

    def conclude(self, lacking: Sequence[str] = ()) -> GuideAdvice:
        """Act on the prediction, and give the verdict. Each of `lacking` rules out a GO."""
        if self._under_way is None:
            return self.withdraw(["The ship is not being followed"])
        self._keep_clear(*self._under_way)
        passage, conn, estimate = self._under_way
        prediction, age_s = self._prediction()
        crew, measured = self._crew, self._meter.measured.item()
        against = [
            *self._judge(conn, estimate, prediction, age_s),
            *reasons.judge_crew(float(crew.delay_s), self._meter.unheeded_s.item()),
            *(Reason("caution", text) for text in lacking),
        ]
        return GuideAdvice(
            verdict=gravest(against),
            reasons=tuple(reason.text for reason in gravest_first(against)),
            orders=spoken(passage, conn, estimate, prediction, age_s),
            phase=Phase(conn.progress.phase.item()).name.lower(),
            abort=self._kept.abort,
            prediction=prediction,
            prediction_age_s=age_s,
            crew_delay_s=float(crew.delay_s) if measured else None,
            crew_follows=("rudder" if crew.by_rudder else "course") if measured else None,
        )

    @property
    def _crew(self) -> Crew:
        return Crew(*(np.asarray(each).item() for each in self._meter.crew))

    def _begin(self, estimate: Estimate) -> tuple[Passage, Conn]:
        """Plan afresh from where the ship is, keeping its phase and its engine as they were."""
        kept, motion = self._kept, estimate.motion
        self._attempt, self._planned_s = self._attempt + 1, self._time_s
        passage = lay_passage(self.plan, self.handling, motion, [self._hazards])
        conn = first_conn(passage, motion, kept.engine_starts, kept.engine_step)
        if kept.phase is not None and kept.phase != ROUTE:
            phase, away_rad = np.array([kept.phase]), np.array([kept.away_rad])
            conn = conn._replace(progress=conn.progress._replace(phase=phase, away_rad=away_rad))
        return passage, conn

    def _order(self, passage: Passage, conn: Conn, estimate: Estimate, elapsed_s: float) -> None:
        motion, kept = estimate.motion, self._kept
        # An estimate that has just begun afresh knows the current less well than the last one did.
        trust = estimate.age_s.item() / SETTLING_S
        current_m_s = estimate.current_m_s
        if trust >= 1:
            self._current_m_s = current_m_s
        elif self._current_m_s is not None:
            current_m_s = self._current_m_s + (current_m_s - self._current_m_s) * trust
        conn = give_orders(passage, conn, self._crew, motion, current_m_s, elapsed_s)
        phase = conn.progress.phase.item()
        if phase >= BACK and kept.abort is None:
            kept, self._attempt = kept._replace(abort=_MISSED), self._attempt + 1
        bow_m = motion.position_m + self.handling.model.bow_m * motion.ahead
        self._under_way = passage, conn, estimate
        self._kept = kept._replace(
            start_m=bow_m.item() if kept.start_m is None else kept.start_m,
            phase=phase,
            away_rad=conn.progress.away_rad.item() if phase >= BACK else 0.0,
            engine_step=conn.engine.step.item(),
            engine_starts=conn.engine.starts.item(),
        )

    def _may_go_round(self, estimate: Estimate) -> bool:
        kept, handling = self._kept, self.handling
        spare = handling.telegraph.starts - ABORT_STARTS - kept.engine_starts
        lengths = abs(estimate.motion.position_m.item()) / handling.model.length_m
        is_clear = kept.phase == AWAY and lengths > _ROUND_AGAIN_LENGTHS
        return is_clear and kept.abort == _MISSED and spare >= _ROUND_AGAIN_STARTS

    def _keep_clear(self, passage: Passage, conn: Conn, estimate: Estimate) -> None:
        """A track that leads into a hazard is planned again, or left while there is a way out."""
        prediction, age_s = self._prediction()
        if not (prediction and prediction.hazards_hit and (way_out := prediction.way_out)):
            return
        phase = conn.progress.phase.item()
        if min(way_out.open_for_s, prediction.touch_s) - age_s > _LAST_MOMENT_S:
            if phase == ROUTE and self._time_s > self._planned_s + _REPLAN_EVERY_S:
                passage, fresh = self._begin(estimate)
                self._order(passage, conn._replace(progress=fresh.progress), estimate, 0.0)
        elif phase < BACK or way_out.room_m > 0:  # an abort is changed only for one that is clear
            why = f"The track would cross {' and '.join(prediction.hazards_hit)}"
            self._kept, self._attempt = self._kept._replace(abort=why), self._attempt + 1
            conn = abort(conn, way_out.now.astern, np.array([way_out.now.course_rad]))
            self._order(passage, conn, estimate, 0.0)

    def _prediction(self) -> tuple[Prediction | None, float]:
        outlook = self.outlook
        if outlook is None or outlook.attempt != self._attempt:
            return None, 0.0
        age_s = self._time_s - outlook.made_s
        return (outlook.prediction, age_s) if age_s < self._life_s else (None, 0.0)

    def _judge(
        self, conn: Conn, estimate: Estimate, prediction: Prediction | None, age_s: float
    ) -> list[Reason]:
        plan, model, phase = self.plan, self.handling.model, conn.progress.phase.item()
        crossed = [
            Reason("no-go", f"The predicted track crosses {name}")
            for name in (prediction.hazards_hit if prediction else ())
        ]
        if phase >= BACK:
            return [Reason("no-go", f"Abort the approach. {self._kept.abort}"), *crossed]
        prospects = (
            [*reasons.judge_prospects(prediction, age_s, phase == HOLD)] if prediction else []
        )
        conditions = plan, model, self._sea, estimate, self._waves_m
        if phase != HOLD:
            return [*judge(*conditions, self._kept.start_m or 0j, prediction), *prospects]
        if not prediction:
            prospects = [Reason("caution", "There is no prediction")]
        faults = [] if self._has_lain_well else arrival_faults(plan, model, estimate)
        self._has_lain_well = not faults
        bow_m, ground_m_s = model.bow(estimate.motion, Weather(estimate.current_m_s))
        error_deg = math.degrees(wrapped(estimate.motion.heading_rad - plan.heading_rad).item())
        lying = reasons.judge_lying(abs(bow_m.item()), abs(error_deg), abs(ground_m_s.item()))
        return [*crossed, *(faults or lying), *prospects, *judge_conditions(*conditions)]
