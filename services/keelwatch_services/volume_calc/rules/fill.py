"""Cargo tanks that reach 95 % or 98 %."""

from collections.abc import Iterator

from keelwatch import limits
from keelwatch.instruments.signals import parse_signal
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Quality
from keelwatch_contracts.readings import MANUAL_SOURCE, READINGS, Readings
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

FILL_95 = AlarmKind(
    "tank-fill-95",
    Priority.ALARM,
    "A cargo or slop tank is 95 % full, by its gauge or by its independent switch.",
    "Reduce the loading rate. Stand by to close the tank's valve.",
    on_delay_s=3.5,  # longer than a slosh
)
FILL_98 = AlarmKind(
    "tank-fill-98",
    Priority.ALARM,
    "A cargo or slop tank is 98 % full.",
    "Stop loading this tank now. Open another tank before you close the last valve.",
    urgent=True,
)

_DEADBAND_PCT = 0.5
_DEGRADED_DEADBAND_PCT = 2.0  # a volume that has lost its correction may seem to fall


class Fill(TankRule):
    kinds = (FILL_95, FILL_98)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._switches = {f"tank.{id}.high_switch" for id in self.cargo_tanks}
        self._tripped: set[str] = set()  # as each switch last said, however long ago
        self._sampled_s: dict[str, float | None] = {}
        self._once_good: set[str] = set()
        self._by_switch: set[tuple[str, str]] = set()
        self._by_gauge: dict[tuple[str, str], str | None] = {}  # with the source that showed it
        self._taken_over_pct: dict[tuple[str, str], float] = {}
        self.on(TANKS, self._on_tanks)
        self.on(READINGS, self._on_readings)

    def _on_tanks(self, message: Tanks) -> Iterator[Finding]:
        for tank in message.tanks:
            if tank.id in self.cargo_tanks:
                yield from self._judge(tank.id)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        """A switch is heard directly, so that it alarms even when volume-calc is down."""
        for reading in message.readings:
            if reading.signal in self._switches and reading.value is not None:
                tank_id = str(parse_signal(reading.signal).owner)
                heard = self.signals.samples(reading.signal)  # one may be wired twice
                tripped = reading.value or any(sample.value for sample in heard)
                (self._tripped.add if tripped else self._tripped.discard)(tank_id)
                if tripped or self.tanks[tank_id].fill_pct is None:
                    yield from self._judge(tank_id)

    def _judge(self, tank_id: str) -> Iterator[Finding]:
        tank = self.tanks[tank_id]
        if tank.quality is Quality.GOOD:
            self._once_good.add(tank_id)
        # One low reading, told again until it goes stale, is still only one.
        is_news = tank.sampled_s is None or self._sampled_s.get(tank_id) != tank.sampled_s
        self._sampled_s[tank_id] = tank.sampled_s
        worse = tank.quality is not Quality.GOOD and tank_id in self._once_good
        deadband_pct = _DEGRADED_DEADBAND_PCT if worse else _DEADBAND_PCT
        switch_pct = max(self.cargo_tanks[tank_id].high_switch_pct, limits.HIGH_LEVEL.value)
        switch = self.signals.value(f"tank.{tank_id}.high_switch")
        for kind, limit_pct in (
            (FILL_95, limits.HIGH_LEVEL.value),
            (FILL_98, limits.OVERFILL.value),
        ):
            key = kind.code, tank_id
            if tank.fill_pct is not None and tank.fill_pct >= limit_pct:
                self._by_gauge[key] = tank.source
                self._taken_over_pct.pop(key, None)
                text = f"Tank {tank_id} is {tank.fill_pct:.1f} % full (limit {limit_pct:g} %)"
                yield kind.present(tank_id, text)
            elif tank_id in self._tripped and switch_pct >= limit_pct:
                self._by_switch.add(key)
                yield kind.present(tank_id, f"Tank {tank_id}: the high-level switch is on")
            elif tank.fill_pct is not None:
                if self._has_lost_gauge(tank, self._by_gauge.get(key)):
                    # A second gauge that never agreed must show that the level has fallen.
                    from_pct = self._taken_over_pct.setdefault(key, tank.fill_pct)
                else:
                    from_pct = limit_pct
                gone = tank.fill_pct < from_pct - deadband_pct
                if gone and not is_news:
                    continue
                if gone:
                    self._by_gauge.pop(key, None)
                    self._by_switch.discard(key)
                yield kind.judge(tank_id, present=False, gone=gone, text="")
            elif key in self._by_switch and key not in self._by_gauge and switch == 0:
                yield kind.gone(tank_id)  # only what raised it may clear it

    def _has_lost_gauge(self, tank: TankState, source: str | None) -> bool:
        """Whether that source has fallen silent, and another instrument now gives the level."""
        if source in (None, tank.source) or MANUAL_SOURCE in (source, tank.source):
            return False
        return not any(
            sample.source == source
            for level in ("sounding", "ullage")
            for sample in self.signals.samples(f"tank.{tank.id}.{level}")
        )
