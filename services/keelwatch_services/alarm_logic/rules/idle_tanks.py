"""Cargo going where the plan does not send it."""

from collections.abc import Iterator
from dataclasses import dataclass

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_services.alarm_logic.picture import Picture
from keelwatch_services.alarm_logic.rule import AlarmKind, Finding, Rule

IDLE_RISING = AlarmKind(
    "tank-idle-rising",
    Priority.ALARM,
    "A cargo or slop tank that is not planned to load has risen by 0.5 % of its capacity.",
    "Check its valves for passing, and the line-up. Stop cargo if the cause is not found.",
    on_delay_s=3.5,
)
NO_PLAN = AlarmKind(
    "cargo-plan-missing",
    Priority.CAUTION,
    "A cargo tank is filling with no plan set, so idle tanks and planned levels are not watched.",
    "Set the cargo plan.",
    on_delay_s=60,
    off_delay_s=60,
)

_RISE_SHARE = 0.005
_WARMING_SHARE_S = 0.001 / 3600  # oil that warms by 1 °C an hour grows this fast
_STOPPED_S = 600.0
_DROPOUT_S = 10.0  # a sudden fall is believed once it has lasted this long


@dataclass
class _Mark:
    floor_m3: float  # the least that it has held, allowing for warming
    peak_m3: float
    peak_s: float
    seen_s: float
    fell_s: float | None = None


class IdleTanks(Rule):
    """Goes by the volume gained and not by the rate, which a slow leak hides in noise."""

    kinds = (IDLE_RISING, NO_PLAN)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
        self._marks: dict[str, _Mark] = {}
        self.on(TANKS, self._on_tanks)

    def each_second(self) -> Iterator[Finding]:
        if self.picture.plan is not None:
            rising = [id for id in self._cargo if (self.picture.tanks[id].rate_m3_h or 0) > 0]
            present = bool(rising) and not self.picture.plan
            text = f"No cargo plan is set, and {', '.join(rising)} is filling"
            yield NO_PLAN.judge("cargo", present=present, gone=True, text=text)

    def _on_tanks(self, message: Tanks) -> Iterator[Finding]:
        if (plan := self.picture.plan) is None:
            return
        for tank in message.tanks:
            if tank.id not in self.ship.tanks or not self.ship.tanks[tank.id].carries_cargo:
                continue
            if not plan or (tank.id in plan and plan[tank.id].operation == "load"):
                self._marks.pop(tank.id, None)
                yield IDLE_RISING.gone(tank.id)
            elif tank.volume_m3 is not None:
                steady_m3 = tank.steady_volume_m3
                yield self._judge(tank, tank.volume_m3 if steady_m3 is None else steady_m3)

    def _judge(self, tank: TankState, volume_m3: float) -> Finding:
        now_s = self.picture.clock.monotonic_s()
        limit_m3 = _RISE_SHARE * tank.capacity_m3
        mark = self._marks.setdefault(tank.id, _Mark(volume_m3, volume_m3, now_s, now_s))
        if volume_m3 < mark.floor_m3 - limit_m3:
            mark.fell_s = now_s if mark.fell_s is None else mark.fell_s
            if now_s - mark.fell_s < _DROPOUT_S:  # or the gauge's return would seem a rise
                return IDLE_RISING.judge(tank.id, present=False, gone=False, text="")
        mark.fell_s = None
        warmed_m3 = _WARMING_SHARE_S * tank.capacity_m3 * (now_s - mark.seen_s)
        mark.floor_m3, mark.seen_s = min(mark.floor_m3 + warmed_m3, volume_m3), now_s
        if tank.sounding_m is not None and tank.sounding_m <= 0:  # only a bound, moved by trim
            mark.floor_m3 = volume_m3
        mark.peak_m3 = min(mark.peak_m3, volume_m3 + limit_m3)
        if volume_m3 > mark.peak_m3 + limit_m3 / 10:
            mark.peak_m3, mark.peak_s = volume_m3, now_s
        stopped = now_s - mark.peak_s >= _STOPPED_S
        risen_m3 = volume_m3 - mark.floor_m3
        if stopped and risen_m3 >= 1.1 * limit_m3:  # it has alarmed; count the next rise afresh
            mark.floor_m3, risen_m3 = volume_m3, 0.0
        text = f"Tank {tank.id} should be idle, and has risen by {risen_m3:.0f} m³"
        return IDLE_RISING.judge(tank.id, present=risen_m3 >= limit_m3, gone=stopped, text=text)
