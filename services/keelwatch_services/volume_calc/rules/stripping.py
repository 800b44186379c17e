"""The last minutes of emptying a cargo tank."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch.tanks.work import least_pump_m3_h, stripping_volume_m3
from keelwatch.wording import duration
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

STRIPPING_LEVEL = AlarmKind(
    "tank-stripping-level",
    Priority.WARNING,
    "A cargo tank that is being discharged will be at its stripping level within 5 minutes.",
    "Reduce the pump's speed, and get ready to strip. Do not let the pump run dry.",
    on_delay_s=5,
    off_delay_s=10,
)

_NOTICE_S = 300.0
_REFILLED = 2.0  # times the stripping volume


class Stripping(TankRule):
    """It speaks once for each time that a tank is emptied, and not at all during the stripping."""

    kinds = (STRIPPING_LEVEL,)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._levels_m3 = {id: stripping_volume_m3(ship, id) for id in self.cargo_tanks}
        self._pumps_m3_h = {id: least_pump_m3_h(ship, id) for id in self.cargo_tanks}
        self._slops = [id for id, tank in self.cargo_tanks.items() if tank.use == "slop"]
        self._seen_above: set[str] = set()
        self._warned: set[str] = set()

    def each_second(self) -> Iterator[Finding]:
        for id, level_m3 in self._levels_m3.items():
            tank = self.tanks[id]
            if tank.rate_m3_h is None or tank.volume_m3 is None:
                continue
            if tank.volume_m3 > level_m3 * (_REFILLED if id in self._warned else 1.0):
                self._seen_above.add(id)
                if tank.rate_m3_h >= 0:
                    self._warned.discard(id)
            yield self._judge(tank, -tank.rate_m3_h, tank.volume_m3 < level_m3 / 2)

    def _judge(self, tank: TankState, out_m3_h: float, is_stripped: bool) -> Finding:
        id, left_s = tank.id, tank.time_to_stripping_s
        if left_s is None or is_stripped or not self._is_by_main_pump(tank, out_m3_h):
            if id in self._warned:
                self._seen_above.discard(id)
            return STRIPPING_LEVEL.gone(id)
        if left_s > _NOTICE_S or id not in self._seen_above:
            return STRIPPING_LEVEL.judge(id, present=False, gone=id not in self._warned, text="")
        self._warned.add(id)
        when = f"will be at its stripping level in {duration(left_s)}"
        text = (
            f"Tank {id} {when if left_s else 'is at its stripping level'}, at {out_m3_h:.0f} m³/h"
        )
        return STRIPPING_LEVEL.present(id, text)

    def _is_by_main_pump(self, tank: TankState, out_m3_h: float) -> bool:
        plan, operation = (self.plan or {}).get(tank.id), self.operation.get()
        stops_sooner = (
            plan is not None
            and plan.operation == "discharge"
            and self._levels_m3[tank.id] < (plan.target_m3 or 0.0)
        )
        to_slops_m3_h = sum(max(self.tanks[id].rate_m3_h or 0.0, 0.0) for id in self._slops)
        is_stripping = to_slops_m3_h > out_m3_h / 2 or bool(
            operation and operation.is_said("stripping")
        )
        return out_m3_h >= self._pumps_m3_h[tank.id] / 2 and not (stops_sooner or is_stripping)
