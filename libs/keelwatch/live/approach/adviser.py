"""Follows one approach, and says what to do next. It does no I/O."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from keelwatch.limits import ARRIVAL_RANGE
from keelwatch.live.approach import messages
from keelwatch.live.approach.navigator import Navigator
from keelwatch.live.approach.site import FARTHEST_M, Site, as_offset
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.manoeuvring import laws
from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.motion import Array, HelmOrder
from keelwatch.manoeuvring.prediction import Prediction, predict
from keelwatch.manoeuvring.settings import Vessel
from keelwatch.manoeuvring.verdict import Reason, gravest, judge, judge_arrival
from keelwatch_contracts.approach import Guidance, Stage, StoredApproach
from keelwatch_contracts.base import Quality

VALID_FOR_S = 5.0
_PREDICTION_LIFE_REAL_S = 20.0
_LEFT_AGAIN_M = 2 * ARRIVAL_RANGE.value
_ON_LINE_RAD = math.radians(30)


class Outlook(NamedTuple):
    prediction: Prediction | None
    made_s: float
    attempt: int


class ApproachAdviser:
    def __init__(
        self, site: Site, vessel: Vessel, signals: Signals, clock: ShipClock, stored: StoredApproach
    ) -> None:
        self.site = site
        self.outlook: Outlook | None = None
        self._vessel, self._model, self._clock = vessel, vessel.model(), clock
        self._navigator = Navigator(vessel, site.point, signals, clock)
        self._start_m = complex(*reversed(stored.start_m)) if stored.start_m else None
        self._side: int | None = stored.side
        self._memory: laws.Memory | None = None
        self._order: HelmOrder | None = None
        self._arrived = False
        self._attempt = 0  # grows whenever what was predicted before no longer holds

    def stored(self) -> StoredApproach:
        """What a restart must not forget."""
        return StoredApproach(
            time=self.site.approach.time,
            approach=self.site.approach,
            start_m=None if self._start_m is None else as_offset(self._start_m),
            side=self._side,
        )

    def forecast(self) -> Callable[[], Outlook] | None:
        """The slow work, on a snapshot, for another thread to do. Its result goes in `outlook`."""
        estimate, memory, site = self._navigator.estimate, self._memory, self.site
        if estimate is None or memory is None or self._arrived:
            return None
        waves_m, now_s, attempt = self._navigator.waves_m, self._clock.monotonic_s(), self._attempt
        return lambda: Outlook(
            predict(site.plan, self._model, estimate, memory, waves_m, site.obstacles),
            now_s,
            attempt,
        )

    def guide(self) -> Guidance:
        navigator, plan = self._navigator, self.site.plan
        elapsed_s = navigator.update(self._order.engine_m_s.item() if self._order else None)
        if (estimate := navigator.estimate) is None:
            lost = navigator.lost
            return self._withdraw([f"No {what}: {why}" for what, why in lost.items()], tuple(lost))
        bow_m = estimate.motion.position_m + self._model.bow_m * estimate.motion.ahead
        if (range_m := abs(bow_m.item())) > FARTHEST_M:
            far = f"{range_m / 1852:.0f} miles off"
            if self._start_m is None:
                return self._withdraw([f"The point is {far}. Check it, and the position"], ())
            return self._withdraw([f"No position: the receiver shows {far}"], ("position",))
        if self._start_m is None:
            self._start_m = bow_m.item()
        self._order = order = self._steer(estimate, bow_m, elapsed_s)

        prediction, age_s = self._prediction()
        sea, waves_m = self._vessel.settings.sea, navigator.waves_m
        if self._arrived:
            reasons = judge_arrival(plan, self._model, sea, estimate, waves_m)
        else:
            reasons = judge(plan, self._model, sea, estimate, waves_m, self._start_m, prediction)
        lacking = navigator.lacking
        reasons += [Reason("caution", text) for text in lacking]
        return self._message(
            quality=Quality.DEGRADED if lacking else Quality.GOOD,
            problems=lacking,
            verdict=gravest(reasons),
            reasons=[reason.text for reason in reasons],
            stage=self._stage(estimate, bow_m),
            advice=messages.advice(order),
            **messages.motion(plan, self._model, estimate, navigator.has_rudder),
            **messages.outlook(plan, prediction, age_s, self._arrived),
        )

    def _steer(self, estimate: Estimate, bow_m: Array, elapsed_s: float) -> HelmOrder:
        plan, model, motion = self.site.plan, self._model, estimate.motion
        was_there = self._arrived
        self._arrived = abs(bow_m.item()) <= (_LEFT_AGAIN_M if was_there else ARRIVAL_RANGE.value)
        memory = self._memory
        if memory is None or estimate.age_s.item() == 0:
            memory, self._attempt = laws.begin(plan, model, motion), self._attempt + 1
            if self._side is not None:
                memory = memory._replace(side=np.array([float(self._side)]))
        if self._arrived:
            self._memory = memory
            return laws.hold(plan, model, motion, estimate.current_m_s, memory)
        if was_there or laws.has_passed(plan, bow_m, memory).item():  # the ship must go round again
            memory, self._attempt = laws.begin(plan, model, motion), self._attempt + 1
        order, self._memory = laws.steer(
            plan, model, motion, estimate.current_m_s, memory, elapsed_s
        )
        self._side = int(self._memory.side.item())
        return order

    def _prediction(self) -> tuple[Prediction | None, float]:
        if self.outlook is None or self.outlook.attempt != self._attempt or self._arrived:
            return None, 0.0
        age_s = self._clock.monotonic_s() - self.outlook.made_s
        fresh = age_s < _PREDICTION_LIFE_REAL_S * max(self._clock.speed, 1)
        return self.outlook.prediction if fresh else None, age_s

    def _stage(self, estimate: Estimate, bow_m: Array) -> Stage:
        if self._arrived:
            return "arrived"
        if self._side:
            return "run-down"
        to_line = self.site.plan.to_line
        on_line = abs((bow_m * to_line).item().imag) < self._model.length_m
        lined_up = abs(np.angle((estimate.motion.ahead * to_line).item())) < _ON_LINE_RAD
        return "final" if on_line and lined_up else "turn-in"

    def _withdraw(self, problems: list[str], lost: tuple[str, ...]) -> Guidance:
        self._memory = self._order = None
        return self._message(problems=problems, lost=lost, verdict="no-go", reasons=problems)

    def _message(self, **fields: Any) -> Guidance:
        return Guidance(
            time=self._clock.now(),
            valid_for_s=self._clock.patience_s(VALID_FOR_S),
            **messages.site(self.site),
            **fields,
        )
