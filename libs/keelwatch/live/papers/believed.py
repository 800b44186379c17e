"""The tanks as a paper may state them: a gauge that an alarm questions is in doubt too."""

from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.tanks.states import TankStates
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Alarm, Alarms
from keelwatch_contracts.tanks import Tanks, TankState

DRY_M = 0.01  # a gauge cannot tell less than this from nothing
WEDGE = 0.01  # of capacity: the most that may lie beyond a dry gauge in a tank that counts as empty
_LEVEL_DOUBTS = {
    "gauge-frozen": "its gauge has stopped",
    "gauge-dip-mismatch": "its gauge differs from a dip",
    "gauge-switch-mismatch": "its gauge differs from its level switch",
}
_CROSS_CHECKS = ("sensors-disagree", "hand-reading-mismatch")


class BelievedTanks(TankStates):
    """A doubt stands for as long as its alarm was last heard to, whether shelved or not."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        super().__init__(ship, clock)
        self._alarms: list[Alarm] | None = None
        self._attitude: Latest[Tanks] = Latest(clock.monotonic_s)
        self._unheard = set(ship.tanks)

    def add(self, message: Tanks) -> None:
        super().add(message)
        self._attitude.put(message, message.valid_for_s)
        self._unheard.difference_update(tank.id for tank in message.tanks)

    def hear_alarms(self, message: Alarms) -> None:
        self._alarms = [alarm for alarm in message.alarms if alarm.active]

    @property
    def has_heard_all(self) -> bool:
        return self._alarms is not None and not self._unheard

    @property
    def last(self) -> Tanks | None:
        """The latest message, for its trim and heel, while it is fresh."""
        return self._attitude.get()

    def __getitem__(self, tank_id: str) -> TankState:
        state = super().__getitem__(tank_id)
        for alarm in self._alarms or ():
            if _questions_temperature(alarm, tank_id):
                problems = (*state.problems, "its temperature is in doubt")
                unknown = dict.fromkeys(("temperature_c", "mass_t"))
                state = state.model_copy(update=unknown | {"problems": problems})
            if doubt := not state.level_doubt and _level_doubt(alarm, state):
                state = state.model_copy(update={"level_doubt": doubt})
        return state


def _level_doubt(alarm: Alarm, tank: TankState) -> str | None:
    if alarm.code == "source-frozen" and alarm.subject == tank.source:
        return "its gauging system has stopped"
    if alarm.subject != tank.id:
        return None
    if alarm.code == "sensors-disagree" and len(tank.levels) > 1:
        return "its gauges disagree"
    return _LEVEL_DOUBTS.get(alarm.code)


def _questions_temperature(alarm: Alarm, tank_id: str) -> bool:
    if alarm.code == "sensor-jumped":
        return alarm.subject.startswith(f"tank.{tank_id}.temperature")
    return alarm.code in _CROSS_CHECKS and alarm.subject == tank_id and "temperature" in alarm.text


def believed(tank: TankState, amount: float | None) -> float | None:
    """A figure of this tank's contents, unless its level is in doubt."""
    return None if tank.level_doubt else amount


def mean_m3(tank: TankState) -> float | None:
    """The volume, with any waves taken out. None while it is in doubt."""
    return believed(tank, tank.volume_m3 if tank.slosh_m3 is None else tank.steady_volume_m3)


def is_empty(tank: TankState) -> bool:
    """Dry at the gauge, with no room for much beyond it."""
    volume_m3 = mean_m3(tank)
    is_dry = tank.sounding_m is not None and tank.sounding_m < DRY_M
    return is_dry and volume_m3 is not None and volume_m3 <= WEDGE * tank.capacity_m3


def mean_t(tank: TankState) -> float | None:
    """The mass of `mean_m3`. An empty tank needs no density."""
    if is_empty(tank) or (volume_m3 := mean_m3(tank)) == 0:
        return 0.0
    if volume_m3 is None or tank.mass_t is None or not tank.volume_m3:
        return None
    return tank.mass_t * volume_m3 / tank.volume_m3
