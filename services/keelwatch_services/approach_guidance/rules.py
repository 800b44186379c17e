"""The approach to an offshore loading point."""

from collections.abc import Iterator

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.limits import ARRIVAL_ANGLE, HOLDING_ANGLE, HOLDING_RANGE
from keelwatch.manoeuvring.conning.reasons import cannot_hold
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.approach import GUIDANCE, Guidance
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

# The delays of what is predicted span several predictions, so that one alone changes nothing.
MISS = AlarmKind(
    "approach-miss-predicted",
    Priority.WARNING,
    "Even with the advice, the ship will miss the loading point, or arrive too fast, turning, or "
    "at a wrong heading.",
    "Abort the approach while there is sea room. Wait for better weather.",
    on_delay_s=12,
    off_delay_s=20,
)
HAZARD = AlarmKind(
    "approach-hazard",
    Priority.ALARM,
    "The predicted track goes into a hazard, or into the terminal.",
    "Abort the approach by the way out that is shown. Start again from another side.",
    off_delay_s=20,
    urgent=True,
)
ABORT = AlarmKind(
    "approach-abort",
    Priority.ALARM,
    "The approach cannot be completed safely. The advice now leads the ship away.",
    "Carry out the engine order at once, and steer the course shown. Inform the terminal.",
    urgent=True,
)
CANNOT_HOLD = AlarmKind(
    "approach-cannot-hold",
    Priority.WARNING,
    "The ship has arrived, but will not stay within 100 m of the loading point.",
    "Warn the mooring party. Make fast in the time shown, or abort the approach.",
    on_delay_s=12,
    off_delay_s=30,
)
HEADING_OFF = AlarmKind(
    "approach-heading-off",
    Priority.ALARM,
    "Within 150 m of the loading point, the heading is more than 10° off the hose line. After "
    "arrival, the limit is 45°.",
    "Steer along the hose line, or abort the approach.",
    on_delay_s=3,
)
TOO_FAST = AlarmKind(
    "approach-too-fast",
    Priority.ALARM,
    "The ship is too fast to slow to 1 kn by 50 m from the loading point.",
    "Go astern, or turn away.",
    on_delay_s=3,
)
POSITION_LOST = AlarmKind(
    "approach-position-lost",
    Priority.ALARM,
    "There is no position during an approach. The advice is withdrawn.",
    "Navigate by eye and radar, or abort the approach. Check the satellite receiver.",
)
HEADING_LOST = AlarmKind(
    "approach-heading-lost",
    Priority.ALARM,
    "There is no heading during an approach. The advice is withdrawn.",
    "Steer by another compass, or abort the approach. Check the gyro.",
)
SPEED_LOST = AlarmKind(
    "approach-speed-lost",
    Priority.ALARM,
    "There is no speed through the water during an approach. The advice is withdrawn.",
    "Navigate by eye and radar, or abort the approach. Check the speed log.",
)

_SUBJECT = "approach"
_LOST = {"position": POSITION_LOST, "heading": HEADING_LOST, "speed": SPEED_LOST}
_NEAR_M, _CLEAR_M = 150.0, 170.0
_DEADBAND_DEG = 1.0
_SLOWED_SHARE = 0.9


class Approach(Rule):
    kinds = (MISS, HAZARD, ABORT, CANNOT_HOLD, HEADING_OFF, TOO_FAST, *_LOST.values())

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.on(GUIDANCE, self._on_guidance)

    def _on_guidance(self, guidance: Guidance) -> Iterator[Finding]:
        if guidance.approach is None:
            yield from (kind.gone(_SUBJECT) for kind in self.kinds)
            return
        for what, kind in _LOST.items():
            if what in guidance.lost:
                why = next((text for text in guidance.problems if f"No {what}" in text), None)
                yield kind.present(_SUBJECT, f"{why or f'No {what}'}. The advice is withdrawn")
            elif guidance.lost or guidance.advice:  # a service that has just started has neither
                yield kind.gone(_SUBJECT)
        if guidance.abort:
            yield ABORT.present(_SUBJECT, f"Abort the approach. {guidance.abort.why}")
        elif guidance.way_out:  # after a restart, only a prediction shows that none is needed
            yield ABORT.gone(_SUBJECT)
        yield from _predicted(guidance)
        yield from _held(guidance)
        yield from _measured(guidance)


def _predicted(guidance: Guidance) -> Iterator[Finding]:
    if prediction := guidance.prediction:
        faults, hazards = prediction.faults, prediction.hazards
        yield MISS.judge(_SUBJECT, present=bool(faults), gone=True, text=". ".join(faults))
        text = f"The predicted track crosses {' and '.join(hazards)}"
        yield HAZARD.present(_SUBJECT, text, len(hazards)) if hazards else HAZARD.gone(_SUBJECT)
    elif guidance.stage == "arrived":
        yield MISS.gone(_SUBJECT)
        yield HAZARD.gone(_SUBJECT)


def _held(guidance: Guidance) -> Iterator[Finding]:
    if guidance.stage != "arrived":
        if guidance.stage or guidance.abort:
            yield CANNOT_HOLD.gone(_SUBJECT)
    elif guidance.range_m is not None and HOLDING_RANGE.is_broken_by(guidance.range_m):
        text = f"The bow is {guidance.range_m:.0f} m from the point"
        yield CANNOT_HOLD.present(_SUBJECT, f"{text} (limit {HOLDING_RANGE.value:g} m)")
    elif holding := guidance.holding:
        lost_s = holding.lost_in_s
        text = cannot_hold(lost_s or 0)
        yield CANNOT_HOLD.judge(_SUBJECT, present=lost_s is not None, gone=True, text=text)


def _measured(guidance: Guidance) -> Iterator[Finding]:
    range_m, error_deg = guidance.range_m, guidance.heading_error_deg
    closing_m_s, limit_m_s = guidance.closing_speed_m_s, guidance.speed_limit_m_s
    if range_m is None or error_deg is None or closing_m_s is None or limit_m_s is None:
        return
    # To hold the ship at the point, it may have to be headed into the weather.
    limit = HOLDING_ANGLE if guidance.stage == "arrived" or guidance.abort else ARRIVAL_ANGLE
    side = "starboard" if error_deg > 0 else "port"
    yield HEADING_OFF.judge(
        _SUBJECT,
        present=range_m <= _NEAR_M and limit.is_broken_by(abs(error_deg)),
        gone=range_m > _CLEAR_M or abs(error_deg) < limit.value - _DEADBAND_DEG,
        text=f"Heading is {abs(error_deg):.0f}° to {side} of the hose line "
        f"(limit {limit.value:g}°), {range_m:.0f} m from the point",
    )
    # Running down, the ship is meant to pass the point at speed, some lengths off.
    passing = guidance.stage == "run-down" and abs(guidance.cross_track_m or 0) > _NEAR_M
    passing |= guidance.stage == "run-down" and range_m > 4 * _NEAR_M
    yield TOO_FAST.judge(
        _SUBJECT,
        present=closing_m_s > limit_m_s and not passing,
        gone=closing_m_s < _SLOWED_SHARE * limit_m_s or passing,
        text=f"Closing speed is {closing_m_s / KNOT_M_S:.1f} kn "
        f"(limit {limit_m_s / KNOT_M_S:.1f} kn), {range_m:.0f} m from the point",
    )
