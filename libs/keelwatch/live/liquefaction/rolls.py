"""What the ship's rolling says of GM, and what the waves may do to it."""

import math

from keelwatch.limits import GM
from keelwatch.liquefaction.period import Range, gm_from_period_m, gm_lost_pct, natural_period_s
from keelwatch.liquefaction.resonance import Seaway
from keelwatch.live.clock import ShipClock
from keelwatch.live.liquefaction.inclinometers import Heel
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts import liquefaction as wire
from keelwatch_contracts.stability import Condition

_CONFIRM_S, _FORGET_S = 3600.0, 24 * 3600.0
_LEAST_WAVE_M = 1.0


class Rolls:
    def __init__(self, ship: Ship, signals: Signals, clock: ShipClock) -> None:
        self._ship, self._signals, self._clock = ship.particulars, signals, clock
        self.usual: wire.UsualRoll | None = None

    def rolling(self, heel: Heel, now: Condition | None, in_port: bool) -> wire.Rolling:
        period_s = heel.period_s if heel.current else None
        gm_m = now.gm_m if now and now.gm_m >= GM.value else None
        usual_s = self._usual_s(period_s, gm_m, in_port)
        suggested_m = lost_pct = None
        if period_s and now:
            suggested_m = _part(gm_from_period_m(self._ship, now.draft_mid_m, period_s))
        if period_s and usual_s:
            lost_pct = _part(gm_lost_pct(usual_s, period_s))
        return wire.Rolling(
            amplitude_deg=heel.estimate.amplitude_deg,
            peak_deg=heel.estimate.peak_deg,
            period_s=period_s.middle if period_s else None,
            gm_m=suggested_m,
            condition_gm_m=now.gm_m if now else None,
            usual_period_s=usual_s.middle if usual_s else None,
            gm_lost_pct=lost_pct,
            quick_period_s=heel.quick_period_s,
        )

    def resonance(self, heel: Heel | None, now: Condition | None) -> wire.Resonance | None:
        """By the natural period. The measured one stands in, though waves pull it their way."""
        value = self._signals.value
        wave_s, from_deg = value("sea.wave_period"), value("sea.wave_from")
        heading_deg = _first(value("nav.heading"), value("nav.course"))
        speed_m_s = _first(value("nav.water_speed"), value("nav.speed"))
        roll_s = heel.period_s.middle if heel and heel.period_s else None
        if now and now.gm_m >= GM.value:
            roll_s = natural_period_s(self._ship, now.draft_mid_m, now.gm_m)
        if not wave_s or from_deg is None or heading_deg is None or speed_m_s is None or not roll_s:
            return None
        seaway, height_m = Seaway(wave_s, from_deg, speed_m_s, roll_s), value("sea.wave_height")
        slight = height_m is not None and height_m < _LEAST_WAVE_M
        kind = None if slight else seaway.resonance(heading_deg)
        return wire.Resonance(
            kind=kind,
            encounter_period_s=seaway.encounter_period_s(heading_deg),
            roll_period_s=roll_s,
            clear_heading_deg=seaway.clear_heading_deg(heading_deg) if kind else None,
        )

    def _usual_s(self, period_s: Range | None, gm_m: float | None, in_port: bool) -> Range | None:
        """The passage's first period, allowing for what ballast and fuel have since done to GM."""
        now, usual = self._clock.now(), self.usual
        age_s = abs((now - usual.confirmed).total_seconds()) if usual else 0.0
        if in_port or age_s > _FORGET_S:
            usual = None
        elif period_s and usual is None:
            usual = wire.UsualRoll(period_s=_part(period_s), gm_m=gm_m, confirmed=now)
        elif period_s and usual and age_s > _CONFIRM_S:
            usual = usual.model_copy(update={"confirmed": now})
        self.usual = usual
        if usual is None:
            return None
        scale = math.sqrt(usual.gm_m / gm_m) if usual.gm_m and gm_m else 1.0
        return Range(scale * usual.period_s.low, scale * usual.period_s.high)


def _first(best: float | None, other: float | None) -> float | None:
    return other if best is None else best


def _part(span: Range) -> wire.Range:
    return wire.Range(low=span.low, high=span.high)
