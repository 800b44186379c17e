"""The high and low alarms that the officer has set."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.instruments.signals import TEMPERATURES
from keelwatch.live.hand_checks import HandChecks
from keelwatch.live.own_alarms import LEVELS, Watched, beyond, describe, watchable
from keelwatch.live.tanks.states import TankStates, calm_m3, held_m3
from keelwatch.live.zeros import SuddenZeros
from keelwatch.ship import Ship
from keelwatch.tanks.volume import Calibration
from keelwatch.wording import capitalised
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.own_alarms import OWN_ALARMS, OwnAlarm, OwnAlarms, Side
from keelwatch_contracts.readings import MANUAL_SOURCE, READINGS, SOURCES
from keelwatch_contracts.tanks import TANKS, SourceLevel, TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

_ADVICE = "Do what this alarm was set for. If it is no longer needed, remove it under Alarms."
HIGH = AlarmKind(
    "own-alarm-high",
    Priority.ALARM,
    "A level, pressure or temperature has risen to a limit that an officer set.",
    _ADVICE,
    on_delay_s=3.5,  # longer than a slosh
)
LOW = AlarmKind(
    "own-alarm-low",
    Priority.ALARM,
    "A level, pressure or temperature has fallen to a limit that an officer set.",
    _ADVICE,
    on_delay_s=3.5,
)

_KINDS = {"high": HIGH, "low": LOW}


class _Figures(NamedTuple):
    raising: float  # with the waves taken in the ship's favour
    clearing: float | None  # None while it is in doubt


class OfficersAlarms(Rule):
    kinds = (HIGH, LOW)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._tanks = picture.follow(TANKS, TankStates)
        self._zeros = picture.follow(READINGS, SuddenZeros)
        self._by_hand = picture.follow(SOURCES, HandChecks)
        self._watchable = watchable(ship)
        self._alarms: dict[tuple[str, Side], OwnAlarm] = {}
        self._moved: set[tuple[str, Side]] = set()  # and not reached since: these have no deadband
        self._raised_by: dict[tuple[str, Side], set[str]] = {}
        self.on(OWN_ALARMS, self._on_own_alarms)

    def _on_own_alarms(self, message: OwnAlarms) -> Iterator[Finding]:
        before, self._alarms = self._alarms, {}
        for alarm in message.alarms:
            if alarm.signal in self._watchable:
                self._alarms[key := (alarm.signal, alarm.side)] = alarm
                if before.get(key, alarm).limit != alarm.limit:
                    self._moved.add(key)
                    self._raised_by.pop(key, None)
        for alarm in (*message.alarms, *message.removed):
            if (key := (alarm.signal, alarm.side)) not in self._alarms:
                self._raised_by.pop(key, None)
                yield _KINDS[alarm.side].gone(describe(alarm.signal).words)

    def each_second(self) -> Iterator[Finding]:
        for key, alarm in self._alarms.items():
            watched, kind = self._watchable[alarm.signal], _KINDS[alarm.side]
            if (figures := self._figures(alarm, watched)) is None:
                continue
            instruments, is_by_hand = self._instruments(alarm, watched)
            each = self._by_source(alarm, watched, figures.raising)
            past = [source for source, figure in each.items() if beyond(alarm, figure) >= 0]
            if MANUAL_SOURCE in past and beyond(alarm, figures.raising) < 0:
                figures = _Figures(each[MANUAL_SOURCE], None)
            if beyond(alarm, figures.raising) >= 0:
                self._moved.discard(key)
                self._raised_by.setdefault(key, set()).update(instruments)
                yield kind.present(
                    watched.words,
                    f"{capitalised(watched.words)} is "
                    f"{watched.figure(figures.raising)} ({alarm.side} limit "
                    f"{watched.limit(alarm.limit)}, set by {alarm.operator})",
                    causes=(
                        f"limit {alarm.limit:g}",
                        *(past or ([MANUAL_SOURCE] if is_by_hand else each or instruments)),
                    ),
                )
            elif figures.clearing is not None and not self._zeros.doubts(alarm.signal):
                # Another instrument, which may never have agreed, does not speak for a lost one.
                is_whole = is_by_hand or self._raised_by.get(key, set()) <= instruments
                deadband = 0.0 if key in self._moved else watched.deadband(alarm)
                if is_whole and beyond(alarm, figures.clearing) < -round(deadband, 6):
                    self._raised_by.pop(key, None)
                    yield kind.gone(watched.words)
                else:
                    yield kind.unsure(watched.words)

    def _figures(self, alarm: OwnAlarm, watched: Watched) -> _Figures | None:
        _, tank_id, quantity, _ = watched.signal
        if tank_id and quantity in LEVELS:
            is_upper = (alarm.side == "high") != (quantity == "ullage")
            return _level(self.ship.calibrations[tank_id], self._tanks[tank_id], quantity, is_upper)
        values = [sample.value for sample in self.signals.samples(alarm.signal)]
        if tank_id and quantity == "temperature":
            tank = self._tanks[tank_id]
            if tank.temperature_c is not None:  # volume-calc knows which sensors are in the liquid
                values = list(tank.temperature_range_c or [tank.temperature_c])
        if not values:
            return None
        worst = max(values) if alarm.side == "high" else min(values)
        return _Figures(worst, worst)

    def _by_source(self, alarm: OwnAlarm, watched: Watched, fullest: float) -> dict[str, float]:
        """So that a dip can raise the alarm, and a sound gauge can end a faulty one's shelf."""
        _, tank_id, quantity, _ = watched.signal
        if not (tank_id and quantity in LEVELS):
            found = {sample.source: sample.value for sample in self.signals.samples(alarm.signal)}
            by_hand = self._by_hand.value(alarm.signal, self.signals)
            return found if by_hand is None else found | {MANUAL_SOURCE: by_hand}
        state = self._tanks[tank_id]
        if not state.levels:
            return dict.fromkeys([state.source] if state.source else [], math.nan)

        def above(level: SourceLevel) -> float:
            if quantity == "fill":
                return level.fill_pct - (state.fill_pct or 0.0)
            above_m = level.sounding_m - (state.sounding_m or 0.0)
            return -above_m if quantity == "ullage" else above_m

        return {level.source: fullest + above(level) for level in state.levels}

    def _instruments(self, alarm: OwnAlarm, watched: Watched) -> tuple[set[str], bool]:
        """Those that give this figure now, and whether an entry by hand gives it in their place."""
        stem, quantity = alarm.signal.rpartition(".")[0], watched.signal.quantity
        quantities = ("sounding", "ullage") if quantity in LEVELS else (quantity,)
        samples = [
            (each, sample)
            for each in (*quantities, *(TEMPERATURES if quantity == "temperature" else ()))
            for sample in self.signals.samples(f"{stem}.{each}")
        ]
        instruments = {f"{each} by {s.source}" for each, s in samples if not s.is_manual}
        return instruments, bool(samples) and not instruments


def _level(tank: Calibration, state: TankState, quantity: str, is_upper: bool) -> _Figures | None:
    """`is_upper` is for a limit that more liquid would pass."""
    volume_m3, sounding_m, sure_m3 = state.volume_m3, state.sounding_m, held_m3(state)
    if volume_m3 is None or sounding_m is None or sure_m3 is None:
        return None
    calm = calm_m3(state) if state.slosh_m3 or state.level_doubt else volume_m3
    if not is_upper:  # a wave's trough is no more a level than its crest is
        sure_m3 = volume_m3 + (state.slosh_m3 or 0.0)
        sure_m3 = sure_m3 if calm is None else min(sure_m3, calm)

    def figure(at_m3: float) -> float:
        if quantity == "fill":
            return round(100 * at_m3 / state.capacity_m3, 4)
        at_m = sounding_m
        if at_m3 != volume_m3:
            at_m += _even_keel_m(tank, at_m3) - _even_keel_m(tank, volume_m3)
        return at_m if quantity == "sounding" else tank.sounding_from_ullage(0.0) - at_m

    return _Figures(figure(sure_m3), None if calm is None else figure(calm))


def _even_keel_m(tank: Calibration, volume_m3: float) -> float:
    """The height of the surface, of which only differences mean anything."""
    volume_m3 = min(max(volume_m3, 0.0), tank.capacity_m3)
    if tank.table:
        return tank.table.sounding_m(volume_m3)
    assert tank.solid
    return tank.solid.level_m(volume_m3 / tank.permeability)
