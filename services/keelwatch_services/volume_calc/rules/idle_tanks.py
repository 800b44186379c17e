"""Liquid that goes where no work sends it: by a valve, to a neighbour, or to or from the sea."""

import math
from collections.abc import Iterator
from datetime import datetime

from pydantic import Field

from keelwatch import limits
from keelwatch.live.tanks.balance import Balance, Imbalance, Kind
from keelwatch.live.tanks.endings import Endings
from keelwatch.live.tanks.scene import Scene
from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch.tanks.account import GAIN, LOSS
from keelwatch.wording import duration
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

IDLE_RISING = AlarmKind(
    "tank-idle-rising",
    Priority.ALARM,
    "A cargo, slop or fuel tank is rising, and no work explains it.",
    "Check the line-up, and look for a leaking valve. If you find no cause, stop pumping. "
    "If this is a transfer, say so.",
)
LEAK = AlarmKind(
    "tank-leak",
    Priority.ALARM,
    "One tank gains what another loses, and no work explains it.",
    "Call the master. Sound both tanks. If oil may be in a ballast tank or void, test it for gas, "
    "and do not pump it overboard.",
)
FLOODING = AlarmKind(
    "tank-flooding",
    Priority.ALARM,
    "A ballast tank, void or other tank is filling, and no work explains it.",
    "Call the master. Sound the tank and those next to it, and check its valves and air pipes. "
    "If you are ballasting, say so.",
    urgent=True,
)
LOSING = AlarmKind(
    "tank-losing",
    Priority.ALARM,
    "A tank is falling, no work explains it, and no gauged tank gains it.",
    "Call the master. Look over the side and in the pump room, and sound the spaces next to it. "
    "Check ballast for oil before you pump it overboard. If you are pumping this tank, say so.",
)
BALLASTING = AlarmKind(
    "ballasting-unconfirmed",
    Priority.WARNING,
    "A ballast tank is emptying fast at sea. Or it is filling fast, against the plan or where the "
    "ship may be at sea.",
    "If you are ballasting, say so. If you are not, the tank may be holed: call the master.",
)
NO_PLAN = AlarmKind(
    "cargo-plan-missing",
    Priority.CAUTION,
    "Cargo is moving with no plan for it, so a wrong tank and the planned levels are not watched.",
    "Set the cargo plan.",
    on_delay_s=60,
    off_delay_s=60,
)

_KINDS: dict[Kind, AlarmKind] = {
    "idle rise": IDLE_RISING,
    "leak": LEAK,
    "flooding": FLOODING,
    "ballasting or flooding": BALLASTING,
    "deballasting or holed": BALLASTING,
    "loss": LOSING,
}
_SIDES = {  # of a tank's account, which must be known for the alarm to clear
    IDLE_RISING: [GAIN],
    LEAK: [GAIN],
    FLOODING: [GAIN],
    BALLASTING: [GAIN, LOSS],
    LOSING: [LOSS],
}
_HOLED = (LEAK, FLOODING, LOSING)
_GOES_ON = 1  # the extent, so that a change that starts again sounds again
_DIP_IT = "The gauge may be stuck. Measure the tank by hand, and enter the dip to clear this alarm."
_EVERY_S = 3.0


class IdleSettings(Settings):
    rise_pct: float = Field(
        default=limits.IDLE_RISE.value,
        ge=0.1,
        le=2,
        description="The unexplained gain or loss that is an alarm, in per cent of a tank",
    )


class IdleTanks(TankRule):
    """Goes by the volume gained or lost, and not by the rate, which a slow leak hides in noise."""

    kinds = (*_SIDES, NO_PLAN)
    settings_model = IdleSettings
    settings: IdleSettings

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._balance = Balance(ship, self.settings.rise_pct)
        self._endings = Endings(ship, self._balance.excuses)
        self._last: dict[tuple[AlarmKind, str], Imbalance] = {}
        self._plan_set_at: datetime | None = None
        self._looked_s = -math.inf

    def each_second(self) -> Iterator[Finding]:
        if self.clock.monotonic_s() - self._looked_s < _EVERY_S or not (scene := self.scene()):
            return
        self._looked_s, balance = scene.now_s, self._balance
        if self._plan_set_at != self.planned.set_at:
            self._plan_set_at = self.planned.set_at
            balance.excuses.new_plan()
        found = {(_KINDS[each.kind], each.tank): each for each in balance.update(scene)}
        self._endings.update(scene)
        for id in self.ship.tanks:
            standing = [
                kind for kind in _SIDES if (kind, id) in found or self._stands(kind.code, id)
            ]
            for side in {GAIN, LOSS}.difference(*(_SIDES[kind] for kind in standing)):
                self._endings.forget(id, side)
            for kind, sides in _SIDES.items():
                if imbalance := found.get((kind, id)):
                    for side in sides:
                        self._endings.note_change(scene, id, side)
                    self._last[kind, id] = imbalance
                    yield kind.present(id, _text(imbalance), _GOES_ON, _causes(imbalance))
                else:
                    yield self._ended(scene, kind, id, kind in standing)
        yield self._unplanned(scene)

    def _ended(self, scene: Scene, kind: AlarmKind, id: str, stands: bool) -> Finding:
        balance, source = self._balance, scene.tanks[id].source
        # A change that has been found may turn out to be of another kind, or another tank's.
        sides = [side for side in _SIDES[kind] if not balance.is_found(id, side)]
        # The levels of a source that hangs stand still, which is no sign that a leak has stopped.
        if self._stands("source-frozen", source or "") or not all(
            balance.is_clear(id, side, scene.now_s) for side in sides
        ):
            return kind.unsure(id)
        if not stands or all(
            self._endings.is_proved(scene, id, side, kind in _HOLED) for side in sides
        ):
            return kind.gone(id)
        if (last := self._last.get((kind, id))) is None:
            return kind.unsure(id)
        return kind.present(id, _ended_text(last), causes=_causes(last)).advising(_DIP_IT)

    def _stands(self, code: str, subject: str) -> bool:
        alarm = self.picture.alarms.get((code, subject))
        return alarm is not None and alarm.active

    def _unplanned(self, scene: Scene) -> Finding:
        excuses = self._balance.excuses
        moving = [id for id in self.cargo_tanks if scene.tanks[id].rate_m3_h]
        is_worked = (
            scene.operation.is_doing("loading", "discharging") and not scene.operation.at_sea
        )
        if excuses.has_cargo_plan or not (moving and is_worked):
            return NO_PLAN.gone("cargo")
        text = f"Cargo is moving in tank {', '.join(moving)}, and no plan is set for it"
        return NO_PLAN.present("cargo", text)


def _causes(found: Imbalance) -> list[str]:
    """A shelf ends when another tank loses into this one, or the rate has about doubled."""
    doublings = math.floor(math.log2(max(found.rate_m3_h, 1.0)))
    rates = (f"over {2**each} m³/h" for each in range(doublings + 1))
    return [*(f"from {id}" for id in found.sources), *rates]


def _text(found: Imbalance) -> str:
    jumped = ". Its gauge jumped, and may be wrong" if found.has_jumped else ""
    return _change_text(found) + jumped


def _change_text(found: Imbalance) -> str:
    amount = (
        f"{_figure(found.volume_m3)} m³ in {duration(found.over_s)}, "
        f"now {_figure(found.rate_m3_h)} m³/h"
    )
    if found.kind == "loss":
        hidden = f", or into tank {', '.join(found.hiding)}" if found.hiding else ""
        return f"Tank {found.tank} has lost {amount}. It may be going overboard{hidden}"
    if found.kind == "deballasting or holed":
        return f"Are you pumping out ballast? Tank {found.tank} has lost {amount}"
    if found.kind == "ballasting or flooding":
        return f"Are you ballasting? Tank {found.tank} has gained {amount}"
    if found.sources:
        return f"Tank {found.tank} gains what tank {', '.join(found.sources)} loses: {amount}"
    if found.kind == "flooding":
        return f"Tank {found.tank} may be flooding. It has gained {amount}"
    return f"Tank {found.tank} is not planned to load, but has gained {amount}"


def _ended_text(found: Imbalance) -> str:
    verb = "lost" if found.kind in ("loss", "deballasting or holed") else "gained"
    source = f" from tank {', '.join(found.sources)}" if found.sources else ""
    amount = f"{_figure(found.volume_m3)} m³{source}"
    return f"Tank {found.tank} has {verb} {amount}. Its gauge now shows no more change"


def _figure(value: float) -> str:
    return f"{max(value, 0):.{int(value < 10)}f}"
