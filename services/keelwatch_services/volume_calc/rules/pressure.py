"""The gas in the tanks: its pressure and its oxygen. And the pressure at the manifolds."""

from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.instruments.failures import is_let_off
from keelwatch.limits import HIGH_PRESSURE, INERT_PRESSURE, SUPPLY_OXYGEN, TANK_OXYGEN, Limit
from keelwatch.live.hand_checks import HandChecks
from keelwatch.live.sensor_jumps import SensorJumps
from keelwatch.live.signals import Sample
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import READINGS, SOURCES, Readings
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
    "The pressure in a tank, or of the inert gas, has fallen to its lower limit.",
    "If you are discharging, stop. Check the inert gas supply and the pressure-vacuum valve.",
)
MANIFOLD_PRESSURE = AlarmKind(
    "manifold-pressure-high",
    Priority.ALARM,
    "A manifold's pressure has reached its limit.",
    "Tell the terminal to reduce the rate or stop. Check that a tank is open, and look for leaks.",
    urgent=True,
)
OXYGEN = AlarmKind(
    "oxygen-high",
    Priority.ALARM,
    "There is more than 8 % of oxygen in a cargo tank, or more than 5 % in the inert gas.",
    "Stop cargo work and tank washing. Put no tape or sampler into the tank. "
    "Check the inert gas plant, and purge the tank.",
    on_delay_s=5,
    off_delay_s=30,  # by when a cell that is dying has shown it
)

_DEADBAND_SHARE, _LEAST_DEADBAND = 0.05, 0.3
_WORSE_SHARE, _LEAST_WORSE, _MOST_STEPS = (
    0.25,
    2.0,
    2,
)  # it sounds again at each step past its limit
_MAIN, _RUNNING = "inert gas", "inert_gas.running"
_FADES_S = 600.0


class _Watched(NamedTuple):
    kind: AlarmKind
    subject: str
    what: str  # such as "Tank 3P: pressure"
    limit: Limit


class Pressure(Rule):
    kinds = (TANK_PRESSURE, TANK_VACUUM, MANIFOLD_PRESSURE, OXYGEN)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._watched = dict(_watched(ship))
        self._raised_by: dict[tuple[str, str], str] = {}
        self._jumps = picture.follow(READINGS, SensorJumps)
        self._last_present: dict[tuple[str, str], tuple[float, Finding]] = {}
        self._by_hand = picture.follow(SOURCES, HandChecks)
        self.on(READINGS, self._on_readings)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        for reading in message.readings:
            if reading.signal not in self._watched:
                continue
            if reading.signal == "inert_gas.oxygen" and self.signals.value(_RUNNING) == 0:
                yield OXYGEN.gone(_MAIN)  # the analyser of a stopped plant reads the air
            elif samples := self.signals.samples(reading.signal):
                by_hand = self._by_hand.value(reading.signal, self.signals)
                for watched in self._watched[reading.signal]:
                    for finding in self._weigh(watched, samples, by_hand):
                        yield from self._unless_failed(reading.signal, samples[0].value, finding)

    def _unless_failed(self, signal: str, value: float, finding: Finding) -> Iterator[Finding]:
        """A sensor in doubt clears nothing. An alarm that it cleared as it failed comes back."""
        key, now_s = (finding.code, finding.subject), self.clock.monotonic_s()
        last = self._last_present.get(key)
        if finding.verdict is Presence.PRESENT:
            self._last_present[key] = now_s, finding
        if finding.verdict is Presence.PRESENT or not self._jumps.doubts(signal):
            yield finding
        elif last and now_s - last[0] <= _FADES_S and not is_let_off(signal, value):
            yield last[1]._replace(text=f"{last[1].text}. Its sensor may since have failed")

    def _weigh(
        self, watched: _Watched, samples: list[Sample], by_hand: float | None
    ) -> Iterator[Finding]:
        """The worst transmitter counts. If it dies, another cannot clear what it raised."""
        worst = (min if watched.limit.at_least else max)(samples, key=lambda sample: sample.value)
        key = watched.kind.code, watched.subject
        alarm = self.picture.alarms.get(key)
        extent = alarm.extent if alarm and alarm.active else 0
        finding = _judge(watched, worst.value, extent)
        if finding.verdict is Presence.PRESENT:
            self._raised_by[key] = worst.source
        elif by_hand is not None and watched.limit.is_broken_by(by_hand):
            finding = _judge(watched._replace(what=f"{watched.what} by hand"), by_hand, extent)
        elif key in self._raised_by:
            if all(sample.source != self._raised_by[key] for sample in samples):
                return
            if finding.verdict is Presence.GONE:
                del self._raised_by[key]
        yield finding


def _watched(ship: Ship) -> Iterator[tuple[str, list[_Watched]]]:
    """Each signal, with its limits."""

    def pressures(subject: str, place: str, most_kpa: float, least_kpa: float) -> list[_Watched]:
        return [
            _Watched(TANK_PRESSURE, subject, f"{place}: pressure", HIGH_PRESSURE.at(most_kpa)),
            _Watched(TANK_VACUUM, subject, f"{place}: pressure", INERT_PRESSURE.at(least_kpa)),
        ]

    for id, tank in ship.tanks.items():
        limits_kpa = tank.max_pressure_kpa, tank.min_pressure_kpa
        yield f"tank.{id}.pressure", pressures(id, f"Tank {id}", *limits_kpa)
        # An oxygen sensor in a cargo tank is there for the inert gas, unless the ship says not.
        if tank.inerted or (tank.carries_cargo and "inerted" not in tank.model_fields_set):
            yield f"tank.{id}.oxygen", [_Watched(OXYGEN, id, f"Tank {id}: oxygen", TANK_OXYGEN)]
    for manifold in ship.particulars.manifolds:
        id, limit = manifold.id, HIGH_PRESSURE.at(manifold.max_pressure_kpa)
        watched = _Watched(MANIFOLD_PRESSURE, id, f"Manifold {id}: pressure", limit)
        yield f"manifold.{id}.pressure", [watched]
    if cargo_kpa := [tank.max_pressure_kpa for tank in ship.tanks.values() if tank.carries_cargo]:
        limits_kpa = min(cargo_kpa), INERT_PRESSURE.value
        yield "inert_gas.pressure", pressures(_MAIN, "Inert gas main", *limits_kpa)
        yield "inert_gas.oxygen", [_Watched(OXYGEN, _MAIN, "Inert gas main: oxygen", SUPPLY_OXYGEN)]


def _judge(watched: _Watched, value: float, extent: int) -> Finding:
    """`extent` is that of the alarm so far. It holds until the figure is half a step better."""
    kind, subject, what, limit = watched
    if not limit.is_broken_by(value):
        deadband = max(_DEADBAND_SHARE * abs(limit.value), _LEAST_DEADBAND)
        return kind.gone(subject) if abs(value - limit.value) > deadband else kind.unsure(subject)
    side = "low" if limit.at_least else "high"
    figures = f"{value:.1f} {limit.unit} (limit {limit.value:g} {limit.unit})"
    doubt = ". A sensor that has failed also reads exactly 0" if value == 0 else ""
    steps = abs(value - limit.value) / max(_WORSE_SHARE * abs(limit.value), _LEAST_WORSE)
    extent = min(max(int(steps), min(extent, round(steps))), _MOST_STEPS)
    return kind.present(subject, f"{what} is {side}, {figures}{doubt}", extent)
