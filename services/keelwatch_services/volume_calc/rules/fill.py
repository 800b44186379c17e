"""Tanks that reach 95 % or 98 %."""

from collections.abc import Iterator

from keelwatch import limits
from keelwatch.live.tanks.states import calm_m3, held_m3
from keelwatch.live.tanks.switches import Switch, switches_of
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Quality
from keelwatch_contracts.readings import MANUAL_SOURCE, READINGS, Readings
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Presence
from keelwatch_services.volume_calc.rules.base import TankRule
from keelwatch_services.volume_calc.rules.planned_level import PLANNED_LEVEL

FILL_95 = AlarmKind(
    "tank-fill-95",
    Priority.ALARM,
    "A cargo, slop or fuel tank is 95 % full, by its gauge or by its independent switch.",
    "Reduce the loading rate. Stand by to close the tank's valve.",
    on_delay_s=3.5,  # longer than a slosh
)
FILL_98 = AlarmKind(
    "tank-fill-98",
    Priority.ALARM,
    "A cargo, slop or fuel tank is 98 % full, by its gauge or by its overfill switch.",
    "Stop loading this tank now. Open another tank before you close the last valve.",
    urgent=True,
)

_LEVELS = (FILL_95, limits.HIGH_LEVEL.value), (FILL_98, limits.OVERFILL.value)
_DEADBAND_PCT = 0.5
_DEGRADED_DEADBAND_PCT = 2.0  # a volume that has lost its correction may seem to fall


class Fill(TankRule):
    """No operation and no doubt holds these back. Only waves are allowed for."""

    kinds = (FILL_95, FILL_98)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._switches = {
            id: switches_of(tank) for id, tank in ship.tanks.items() if tank.has_level_alarms
        }
        self._by_signal = {each.signal: each for both in self._switches.values() for each in both}
        self._sampled_s: dict[str, float | None] = {}
        self._once_good: set[str] = set()
        self._by_switch: dict[tuple[str, str], Switch] = {}
        self._by_gauge: dict[tuple[str, str], str | None] = {}  # with the source that showed it
        self._taken_over_pct: dict[tuple[str, str], float] = {}
        self.on(TANKS, self._on_tanks)
        self.on(READINGS, self._on_readings)

    def _on_tanks(self, message: Tanks) -> Iterator[Finding]:
        for tank in message.tanks:
            if tank.id in self._switches:
                yield from self._judge(tank.id)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        """A switch is heard directly, so that it alarms even when volume-calc is down."""
        for reading in message.readings:
            if reading.value is not None and (switch := self._by_signal.get(reading.signal)):
                heard = self.signals.samples(reading.signal)  # one may be wired twice
                is_on = bool(reading.value or any(sample.value for sample in heard))
                has_tripped = is_on and switch.on_since_s is None
                switch.hear(is_on, self.clock.monotonic_s())
                if has_tripped or self.tanks[switch.tank_id].fill_pct is None:
                    yield from self._judge(switch.tank_id)

    def _judge(self, tank_id: str) -> Iterator[Finding]:
        """Beside "Stop" or "Close", no advice may say only "Reduce"."""
        findings = list(self._judge_levels(tank_id))
        if any((each.code, each.verdict) == (FILL_98.code, Presence.PRESENT) for each in findings):
            return (each.advising(FILL_98.advice) for each in findings)
        if (planned := self.picture.alarms.get((PLANNED_LEVEL.code, tank_id))) and planned.active:
            return (f.advising(planned.advice) if f.code == FILL_95.code else f for f in findings)
        return iter(findings)

    def _judge_levels(self, tank_id: str) -> Iterator[Finding]:
        tank, now_s = self.tanks[tank_id], self.clock.monotonic_s()
        if tank.quality is Quality.GOOD:
            self._once_good.add(tank_id)
        # One low reading, told again until it goes stale, is still only one.
        is_news = tank.sampled_s is None or self._sampled_s.get(tank_id) != tank.sampled_s
        self._sampled_s[tank_id] = tank.sampled_s
        fill_pct = _pct(tank, held_m3(tank))
        waves_pct = (tank.fill_pct or 0.0) - (fill_pct or 0.0)
        fills_pct = {each.source: round(each.fill_pct - waves_pct, 4) for each in tank.levels}
        tripped = [each for each in self._switches[tank_id] if each.is_tripped(tank, now_s)]
        for kind, limit_pct in _LEVELS:
            key = kind.code, tank_id
            switch = next((each for each in tripped if each.alarm_pct >= limit_pct), None)
            over = [source for source, pct in fills_pct.items() if pct >= limit_pct]
            # A shelf on a faulty gauge's alarm must end when anything else shows it too.
            causes = (*(over or [tank.source or ""]), *([switch.name] if switch else []))
            if fill_pct is not None and fill_pct >= limit_pct:
                self._by_gauge[key] = tank.source
                self._taken_over_pct.pop(key, None)
                text = f"Tank {tank_id} is {fill_pct:.1f} % full (limit {limit_pct:g} %)"
                yield kind.present(tank_id, text, causes=causes)
            elif MANUAL_SOURCE in over:
                dipped = f"{fills_pct[MANUAL_SOURCE]:.1f} % full by the dip"
                text = f"Tank {tank_id} is {dipped} (limit {limit_pct:g} %). Its gauge shows less"
                yield kind.present(tank_id, text, causes=causes)
            elif switch:
                self._by_switch[key] = switch
                text = f"Tank {tank_id}: the {switch.name} is on"
                yield kind.present(tank_id, text, causes=(switch.name,))
            elif fill_pct is not None:
                is_near = fills_pct.get(MANUAL_SOURCE, 0.0) >= limit_pct - _DEADBAND_PCT
                if is_near or not self._has_fallen(tank, key, limit_pct):
                    yield kind.unsure(tank_id)
                elif is_news:
                    self._by_gauge.pop(key, None)
                    self._by_switch.pop(key, None)
                    yield kind.gone(tank_id)
            elif key not in self._by_gauge and self._is_off(self._by_switch.get(key)):
                yield kind.gone(tank_id)  # only what raised it may clear it

    def _is_off(self, switch: Switch | None) -> bool:
        return switch is not None and self.signals.value(switch.signal) == 0

    def _has_fallen(self, tank: TankState, key: tuple[str, str], from_pct: float) -> bool:
        fill_pct = _pct(tank, calm_m3(tank) if tank.slosh_m3 else tank.volume_m3)
        if fill_pct is None or tank.level_doubt:
            return False
        if self._has_lost_gauge(tank, self._by_gauge.get(key)):
            # A second gauge that never agreed must show that the level has fallen.
            from_pct = self._taken_over_pct.setdefault(key, fill_pct)
        is_worse = tank.quality is not Quality.GOOD and tank.id in self._once_good
        return fill_pct < from_pct - (_DEGRADED_DEADBAND_PCT if is_worse else _DEADBAND_PCT)

    def _has_lost_gauge(self, tank: TankState, source: str | None) -> bool:
        """Whether that source has fallen silent, and another instrument now gives the level."""
        if source in (None, tank.source) or MANUAL_SOURCE in (source, tank.source):
            return False
        return not any(
            sample.source == source
            for level in ("sounding", "ullage")
            for sample in self.signals.samples(f"tank.{tank.id}.{level}")
        )


def _pct(tank: TankState, volume_m3: float | None) -> float | None:
    """Rounded as the tank's own fill is, so that a level that rests on a limit is not under it."""
    return None if volume_m3 is None else round(100 * volume_m3 / tank.capacity_m3, 4)
