"""Cargo going where the plan does not send it."""

from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import Field

from keelwatch import limits
from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

IDLE_RISING = AlarmKind(
    "tank-idle-rising",
    Priority.ALARM,
    "A cargo or slop tank that is not planned to load has risen by 0.5 % of its capacity.",
    "Check the line-up, and look for a leaking valve. If you find no cause, stop cargo.",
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


class IdleSettings(Settings):
    rise_pct: float = Field(
        default=limits.IDLE_RISE.value,
        ge=0.1,
        le=2,
        description="The rise of an idle tank that is an alarm, in per cent of its capacity",
    )


class IdleTanks(TankRule):
    """Goes by the volume gained and not by the rate, which a slow leak hides in noise."""

    kinds = (IDLE_RISING, NO_PLAN)
    settings_model = IdleSettings
    settings: IdleSettings

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._marks: dict[str, _Mark] = {}
        self.on(TANKS, self._on_tanks)

    def each_second(self) -> Iterator[Finding]:
        if self.plan is not None:
            rising = [id for id in self.cargo_tanks if (self.tanks[id].rate_m3_h or 0) > 0]
            present = bool(rising) and not self.plan
            text = f"No cargo plan is set, but cargo is coming into tank {', '.join(rising)}"
            yield NO_PLAN.judge("cargo", present=present, gone=True, text=text)

    def _on_tanks(self, message: Tanks) -> Iterator[Finding]:
        if (plan := self.plan) is None:
            return
        for tank in message.tanks:
            if tank.id not in self.cargo_tanks:
                continue
            if not plan or (tank.id in plan and plan[tank.id].operation == "load"):
                self._marks.pop(tank.id, None)
                yield IDLE_RISING.gone(tank.id)
            elif tank.volume_m3 is not None:
                steady_m3 = tank.steady_volume_m3
                yield self._judge(tank, tank.volume_m3 if steady_m3 is None else steady_m3)

    def _judge(self, tank: TankState, volume_m3: float) -> Finding:
        now_s = self.clock.monotonic_s()
        limit_m3 = self.settings.rise_pct / 100 * tank.capacity_m3
        mark = self._marks.setdefault(tank.id, _Mark(volume_m3, volume_m3, now_s, now_s))
        if volume_m3 < mark.floor_m3 - limit_m3:
            mark.fell_s = now_s if mark.fell_s is None else mark.fell_s
            if now_s - mark.fell_s < _DROPOUT_S:  # or the gauge's return would seem a rise
                return IDLE_RISING.unsure(tank.id)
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
        text = (
            f"Tank {tank.id} is not planned to load, but has risen by {risen_m3:.0f} m³ "
            f"(limit {limit_m3:.0f} m³)"
        )
        return IDLE_RISING.judge(tank.id, present=risen_m3 >= limit_m3, gone=stopped, text=text)
