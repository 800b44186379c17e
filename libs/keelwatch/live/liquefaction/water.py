"""Bilges, moisture and water detectors, and which holds count as wet."""

from typing import NamedTuple

from keelwatch.errors import InputError, suggest
from keelwatch.liquefaction.water import sign_of_water
from keelwatch.live.clock import ShipClock
from keelwatch.live.liquefaction.condition import LiveCondition
from keelwatch.live.liquefaction.detectors import Detectors
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.liquefaction import HoldMemory, HoldWater, MarkHolds

_NOISE_PCT = 0.25
_SMOOTHING_S = 60.0  # bilge wells slosh as the ship rolls


class _Smoothed(NamedTuple):
    level: float
    first_heard_s: float
    last_heard_s: float


class Water:
    """A hold stays wet until the crew says not, or it is emptied: pumping dries no cargo."""

    def __init__(self, ship: Ship, signals: Signals, clock: ShipClock) -> None:
        self._signals, self._clock = signals, clock
        self.holds = {hold.id: HoldMemory() for hold in ship.particulars.holds}
        self._smoothed: dict[str, _Smoothed] = {}
        self._detectors = Detectors(signals)

    def marked(self, order: MarkHolds) -> dict[str, HoldMemory]:
        """What `holds` would become."""
        holds = dict(self.holds)
        for id in (*order.wet, *order.dry, *order.tml_pct):
            if id not in holds:
                raise InputError(f"ship.toml has no hold '{id}'. {suggest(id, holds)}")
            if id in order.wet and id in order.dry:
                raise InputError(f"hold '{id}' is marked both wet and dry. Choose one.")
        for id in order.dry:
            holds[id] = HoldMemory(tml_pct=holds[id].tml_pct, loaded=holds[id].loaded)
        for id in order.wet:
            why = order.reason or f"marked by {order.operator}"
            holds[id] = holds[id].model_copy(update={"wet": why})
        for id, tml_pct in order.tml_pct.items():
            holds[id] = holds[id].model_copy(update={"tml_pct": tml_pct})
        return holds

    def follow(self, condition: LiveCondition) -> tuple[HoldWater, ...]:
        in_port = condition.in_port
        return tuple(self._follow(id, condition.is_loaded(id), in_port) for id in self.holds)

    def _follow(self, id: str, loaded: bool | None, in_port: bool) -> HoldWater:
        known = self.holds[id]
        bilge_m, moisture_pct = (self._level(f"hold.{id}.{n}") for n in ("bilge", "moisture"))
        lower = self._detectors.state(id, "water_low")
        upper = self._detectors.state(id, "water_high")
        if loaded is False:  # washing water or ballast is no cargo
            self.holds[id] = known = HoldMemory() if known.loaded else known
            return HoldWater(
                id=id,
                wet=known.wet,
                tml_pct=known.tml_pct,
                loaded=False,
                lower_detector=lower,
                upper_detector=upper,
            )
        lowest_m, rise_m = _rise(known.lowest_bilge_m, bilge_m)
        lowest_pct, rise_pct = _rise(known.lowest_moisture_pct, moisture_pct)
        if in_port and (rise_pct or 0.0) > _NOISE_PCT:  # the loader is burying the probe
            lowest_pct, rise_pct = _rise(None, moisture_pct)
        wet = known.wet or sign_of_water(bilge_m, rise_m, moisture_pct, rise_pct, known.tml_pct)
        if not wet and "water" in (lower, upper):
            wet = "a water detector has found water"
        self.holds[id] = HoldMemory(
            wet=wet,
            tml_pct=known.tml_pct,
            lowest_bilge_m=lowest_m,
            lowest_moisture_pct=lowest_pct,
            loaded=bool(loaded or known.loaded),
        )
        return HoldWater(
            id=id,
            wet=wet,
            bilge_m=bilge_m,
            bilge_rise_m=rise_m,
            moisture_pct=moisture_pct,
            moisture_rise_pct=rise_pct,
            unread=(bilge_m is None and lowest_m is not None)
            or (moisture_pct is None and lowest_pct is not None),
            tml_pct=known.tml_pct,
            loaded=loaded,
            lower_detector=lower,
            upper_detector=upper,
        )

    def _level(self, name: str) -> float | None:
        """The highest reading, smoothed. None until there is enough of it to smooth."""
        sample = max(self._signals.samples(name), default=None)
        if sample is None or sample.is_manual:
            self._smoothed.pop(name, None)
            return sample.value if sample else None
        now_s = self._clock.monotonic_s()
        level, first_s, last_s = self._smoothed.get(name, _Smoothed(sample.value, now_s, now_s))
        if now_s > first_s:
            weight = (now_s - last_s) / min(now_s - first_s, _SMOOTHING_S)
            level += min(weight, 1.0) * (sample.value - level)
        self._smoothed[name] = _Smoothed(level, first_s, now_s)
        return level if now_s - first_s >= _SMOOTHING_S else None


def _rise(lowest: float | None, level: float | None) -> tuple[float | None, float | None]:
    """The new lowest, and the rise above it. Rounding keeps the store from following noise."""
    if level is None:
        return lowest, None
    lowest = round(level, 2) if lowest is None else min(lowest, round(level, 2))
    return lowest, round(max(level - lowest, 0.0), 3)
