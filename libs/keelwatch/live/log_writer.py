"""Decides when a line of the log is due, and what it says. It does no I/O."""

from collections.abc import Iterable
from datetime import datetime

from keelwatch.cargo_figures.amounts import whole
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.papers.believed import BelievedTanks, believed, mean_m3, mean_t
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.ship_units import ShipUnits
from keelwatch_contracts.base import Quality
from keelwatch_contracts.log import LogLine
from keelwatch_contracts.stability import Stability

_SETTLING_S = 10.0
_CHANGE_S = 60.0  # a start or a stop must last this long to be logged


class LogWriter:
    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self.signals, self.tanks = Signals(clock), BelievedTanks(ship, clock)
        self._ship, self._clock = ship, clock
        self._stability: Latest[Stability] = Latest(clock.monotonic_s)
        self.units = ShipUnits()  # for the hour by the ship's clocks
        self._last_hourly: datetime | None = None
        self._moving = False
        self._as_logged_s: float | None = None

    def hear_stability(self, message: Stability) -> None:
        self._stability.put(message, message.valid_for_s)

    def due(self) -> LogLine | None:
        now_s = self._clock.monotonic_s()
        now = self._clock.now()
        if self._as_logged_s is None:
            self._as_logged_s = now_s
        if self._last_hourly is None:
            if now_s - self._as_logged_s < self._clock.patience_s(_SETTLING_S):
                return None
            self._last_hourly, self._moving, self._as_logged_s = now, bool(self._is_moving()), now_s
            return self._line("log opened")
        if self._is_moving() in (None, self._moving):
            self._as_logged_s = now_s
        if self._hour_of(now) != self._hour_of(self._last_hourly):
            self._last_hourly = now
            return self._line("hourly")
        if now_s - self._as_logged_s >= _CHANGE_S:
            self._moving, self._as_logged_s = not self._moving, now_s
            return self._line("cargo started" if self._moving else "cargo stopped")
        return None

    def _hour_of(self, time: datetime) -> datetime:
        return self.units.local(time).replace(minute=0, second=0, microsecond=0)

    def _is_moving(self) -> bool | None:
        """None when no rate is known, since a lost gauge is not a stop."""
        stability = self._stability.get()
        rates = [self.tanks[id].rate_m3_h for id, t in self._ship.tanks.items() if t.carries_cargo]
        rates += [hold.rate_t_h for hold in stability.holds] if stability else []
        return any(rates) if any(rate is not None for rate in rates) else None

    def _line(self, occasion: str) -> LogLine:
        ship, stability = self._ship, self._stability.get()
        cargo = [self.tanks[id] for id, tank in ship.tanks.items() if tank.carries_cargo]
        ballast = [self.tanks[id] for id, tank in ship.tanks.items() if tank.use == "ballast"]
        holds_t = dict.fromkeys(hold.id for hold in ship.particulars.holds)
        holds_t |= {
            h.id: h.mass_t for h in (stability.holds if stability else ()) if h.source != "stale"
        }
        figures = {"draft_aft_m", "draft_fore_m", "gm_m", "shear_pct", "bending_pct"}
        qualities = [each.quality for each in cargo] + ([stability.quality] if stability else [])
        now = stability.now if stability and self._knows_all(stability) else None
        return LogLine.model_validate(
            {
                "time": self._clock.now(),
                "occasion": occasion,
                "tanks_m3": {tank.id: _total([mean_m3(tank)]) for tank in cargo},
                "ullages_m": {
                    t.id: believed(t, t.ullage_m)
                    for t in cargo
                    if ship.calibrations[t.id].ullage_zero_m is not None
                },
                "cargo_t": _total([*map(mean_t, cargo), *holds_t.values()]),
                "holds_t": holds_t,
                "ballast_t": _total(map(mean_t, ballast)),
                "manifolds_kpa": {
                    each.id: self.signals.value(f"manifold.{each.id}.pressure")
                    for each in ship.particulars.manifolds
                },
                "degraded": any(quality is not Quality.GOOD for quality in qualities),
            }
            | (now.model_dump(include=figures) if now else {})
        )

    def _knows_all(self, stability: Stability) -> bool:
        """Or the drafts and the stresses would hide a tank or a hold that is not known."""
        sources = {each.source for part in (stability.tanks, stability.holds) for each in part}
        return not (sources & {"none", "stale"} or any(t.level_doubt for t in self.tanks.all()))


def _total(amounts: Iterable[float | None]) -> float | None:
    total = whole(amounts)
    return None if total is None else round(total, 2)
