"""Pressure and vacuum in tanks, and pressure at the manifolds."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.live.signals import Sample
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Presence, Rule

TANK_PRESSURE = AlarmKind(
    "tank-pressure-high",
    Priority.ALARM,
    "A tank's pressure has reached its limit.",
    "Reduce the loading rate. Check the vent or vapour return, and the pressure-vacuum valve.",
)
TANK_VACUUM = AlarmKind(
    "tank-vacuum",
    Priority.ALARM,
    "A tank's pressure has fallen to its lower limit.",
    "Stop discharging this tank. Check the inert gas supply and the pressure-vacuum valve.",
)
MANIFOLD_PRESSURE = AlarmKind(
    "manifold-pressure-high",
    Priority.ALARM,
    "A manifold's pressure has reached its limit.",
    "Tell the terminal to reduce the rate or stop. Check that a tank is open, and look for leaks.",
    urgent=True,
)

_DEADBAND_SHARE, _LEAST_DEADBAND_KPA = 0.05, 0.1


class _Limit(NamedTuple):
    kind: AlarmKind
    place: str
    subject: str
    limit_kpa: float
    sign: int  # 1 for an upper limit


class Pressure(Rule):
    kinds = (TANK_PRESSURE, TANK_VACUUM, MANIFOLD_PRESSURE)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._limits: dict[str, list[_Limit]] = defaultdict(list)
        for tank in ship.particulars.tanks:
            self._limits[f"tank.{tank.id}.pressure"] += [
                _Limit(TANK_PRESSURE, "Tank", tank.id, tank.max_pressure_kpa, 1),
                _Limit(TANK_VACUUM, "Tank", tank.id, tank.min_pressure_kpa, -1),
            ]
        for manifold in ship.particulars.manifolds:
            self._limits[f"manifold.{manifold.id}.pressure"] += [
                _Limit(MANIFOLD_PRESSURE, "Manifold", manifold.id, manifold.max_pressure_kpa, 1)
            ]
        self._raised_by: dict[tuple[str, str], str] = {}
        self.on(READINGS, self._on_readings)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        for reading in message.readings:
            if reading.signal not in self._limits:
                continue
            if samples := self.signals.samples(reading.signal):
                for limit in self._limits[reading.signal]:
                    yield from self._weigh(limit, samples)

    def _weigh(self, limit: _Limit, samples: list[Sample]) -> Iterator[Finding]:
        """The worst transmitter counts. If it dies, another cannot clear what it raised."""
        worst = max(samples, key=lambda sample: limit.sign * sample.value)
        finding, key = _judge(limit, worst.value), (limit.kind.code, limit.subject)
        if finding.verdict is Presence.PRESENT:
            self._raised_by[key] = worst.source
        elif key in self._raised_by:
            if all(sample.source != self._raised_by[key] for sample in samples):
                return
            if finding.verdict is Presence.GONE:
                del self._raised_by[key]
        yield finding


def _judge(limit: _Limit, pressure_kpa: float) -> Finding:
    beyond_kpa = (pressure_kpa - limit.limit_kpa) * limit.sign
    if beyond_kpa < -max(_DEADBAND_SHARE * abs(limit.limit_kpa), _LEAST_DEADBAND_KPA):
        return limit.kind.gone(limit.subject)
    text = (
        f"{limit.place} {limit.subject}: pressure is {'high' if limit.sign > 0 else 'low'}, "
        f"{pressure_kpa:.1f} kPa (limit {limit.limit_kpa:g} kPa)"
    )
    return limit.kind.judge(limit.subject, present=beyond_kpa >= 0, gone=False, text=text)
