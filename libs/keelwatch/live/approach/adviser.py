"""Gives the guide what the instruments on the bus say, and its advice as a message. No I/O."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.live.approach import messages
from keelwatch.live.approach.navigator import Navigator
from keelwatch.live.approach.site import Site, as_offset
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.manoeuvring.conning.state import AWAY, BACK, HOLD, LINE, ROUTE
from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.guide import PREDICTION_LIFE_S, ApproachGuide, Outlook, Resumption
from keelwatch.manoeuvring.motion import compass_deg
from keelwatch.manoeuvring.plan import FARTHEST_M
from keelwatch.manoeuvring.settings import Vessel
from keelwatch_contracts.approach import Abort, Guidance, Stage, StoredApproach
from keelwatch_contracts.base import Quality

VALID_FOR_S = 5.0
_ON_LINE_RAD = math.radians(30)


class ApproachAdviser:
    def __init__(
        self, site: Site, vessel: Vessel, signals: Signals, clock: ShipClock, stored: StoredApproach
    ) -> None:
        self.site, self._clock = site, clock
        self._navigator = Navigator(vessel, site.point, signals, clock)
        self._guide = ApproachGuide(
            vessel,
            site.approach.hose_bearing_deg,
            site.obstacles,
            law=site.plan.law,
            speed_kn=round(float(site.plan.speed_m_s) / KNOT_M_S, 3),
            lead_deg=site.approach.lead_deg,
            prediction_life_s=PREDICTION_LIFE_S * max(clock.speed, 1),
            resume=_resumption(stored),
        )

    @property
    def outlook(self) -> Outlook | None:
        return self._guide.outlook

    @outlook.setter
    def outlook(self, outlook: Outlook | None) -> None:
        self._guide.outlook = outlook

    def stored(self) -> StoredApproach:
        """What a restart must not forget."""
        kept = self._guide.resumption
        return StoredApproach(
            time=self.site.approach.time,
            approach=self.site.approach,
            start_m=None if kept.start_m is None else as_offset(kept.start_m),
            side=None if kept.phase in (None, ROUTE) else 0,  # a route is planned afresh
            arrived=kept.phase == HOLD,
            abort=self._abort(),
            engine_step=kept.engine_step,
            engine_starts=kept.engine_starts,
        )

    def forecast(self) -> Callable[[], Outlook] | None:
        """The slow work, on a snapshot, for another thread to do. Its result goes in `outlook`."""
        return self._guide.forecast()

    def guide(self) -> Guidance:
        navigator, guide = self._navigator, self._guide
        elapsed_s = navigator.update(guide.engine_m_s)
        if (estimate := navigator.estimate) is None:
            lost = navigator.lost
            return self._withdraw([f"No {what}: {why}" for what, why in lost.items()], tuple(lost))
        if (range_m := abs(estimate.motion.position_m.item())) > FARTHEST_M:
            far = f"{range_m / 1852:.0f} miles off"
            if guide.resumption.start_m is None:
                return self._withdraw([f"The point is {far}. Check it, and the position"], ())
            return self._withdraw([f"No position: the receiver shows {far}"], ("position",))
        now_s, lacking = self._clock.monotonic_s(), navigator.lacking
        guide.follow(now_s, estimate, elapsed_s, navigator.waves_m, navigator.has_rudder)
        advice = guide.conclude(lacking)
        return self._message(
            quality=Quality.DEGRADED if lacking else Quality.GOOD,
            problems=lacking,
            stage=self._stage(estimate),
            **messages.motion(guide.plan, guide.handling.model, estimate, navigator.has_rudder),
            **messages.counsel(guide.plan, guide.handling.telegraph, advice),
        )

    def _stage(self, estimate: Estimate) -> Stage | None:
        phase, model, motion = (
            self._guide.resumption.phase,
            self._guide.handling.model,
            estimate.motion,
        )
        if phase != LINE:
            return "run-down" if phase == ROUTE else "arrived" if phase == HOLD else None
        to_line = self.site.plan.to_line
        bow_m = motion.position_m + model.bow_m * motion.ahead
        on_line = abs((bow_m * to_line).item().imag) < model.length_m
        lined_up = abs(np.angle((motion.ahead * to_line).item())) < _ON_LINE_RAD
        return "final" if on_line and lined_up else "turn-in"

    def _abort(self) -> Abort | None:
        kept = self._guide.resumption
        if kept.abort is None:
            return None
        return Abort(
            why=kept.abort, astern=kept.phase == BACK, course_deg=compass_deg(kept.away_rad)
        )

    def _withdraw(self, problems: list[str], lost: tuple[str, ...]) -> Guidance:
        self._guide.withdraw(problems)
        return self._message(problems=problems, lost=lost, verdict="no-go", reasons=problems)

    def _message(self, **fields: Any) -> Guidance:
        return Guidance(
            time=self._clock.now(),
            valid_for_s=self._clock.patience_s(VALID_FOR_S),
            abort=self._abort(),
            **messages.site(self.site),
            **fields,
        )


def _resumption(stored: StoredApproach) -> Resumption:
    kept = Resumption(
        start_m=complex(*reversed(stored.start_m)) if stored.start_m else None,
        phase=HOLD if stored.arrived else LINE if stored.side == 0 else None,
        engine_step=stored.engine_step,
        engine_starts=stored.engine_starts,
    )
    if abort := stored.abort:
        phase, away_rad = BACK if abort.astern else AWAY, math.radians(abort.course_deg)
        return kept._replace(phase=phase, away_rad=away_rad, abort=abort.why)
    return kept
