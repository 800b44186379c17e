"""A tank's two independent level switches."""

from dataclasses import dataclass

from keelwatch.limits import HIGH_LEVEL, OVERFILL
from keelwatch.ship.particulars import Tank
from keelwatch_contracts.tanks import TankState

_LONGEST_CREST_S = 15.0  # half of the slowest roll


@dataclass
class Switch:
    tank_id: str
    signal: str
    name: str
    level_pct: float
    alarm_pct: float  # it raises the alarms up to this level
    on_since_s: float | None = None  # as it last said, however long ago

    def hear(self, is_on: bool, now_s: float) -> None:
        if not is_on or self.on_since_s is None:
            self.on_since_s = now_s if is_on else None

    def is_tripped(self, tank: TankState, now_s: float) -> bool:
        """Where the gauge shows waves that reach it, it must stay on for longer than a crest."""
        if self.on_since_s is None:
            return False
        return not self.is_washed(tank) or now_s - self.on_since_s >= _LONGEST_CREST_S

    def is_washed(self, tank: TankState) -> bool:
        if tank.slosh_m3 is None or tank.volume_m3 is None:
            return False
        return abs(self.level_pct / 100 * tank.capacity_m3 - tank.volume_m3) <= 2 * tank.slosh_m3


def switches_of(tank: Tank) -> tuple[Switch, Switch]:
    """The overfill switch, and the high-level switch."""
    stem, overfill_pct, high_pct = (
        f"tank.{tank.id}.",
        tank.overfill_switch_pct,
        tank.high_switch_pct,
    )
    return (
        Switch(tank.id, stem + "overfill_switch", "overfill switch", overfill_pct, OVERFILL.value),
        Switch(
            tank.id,
            stem + "high_switch",
            "high-level switch",
            high_pct,
            max(high_pct, HIGH_LEVEL.value),
        ),
    )
