"""What the list alarms take from the stability calculation, where there is one."""

from keelwatch.limits import LOLL_GM
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.ship import Ship
from keelwatch_contracts.stability import Stability

_EMPTY_T = 1.0


def is_loaded(message: Stability | None, hold_id: str) -> bool | None:
    """Whether the hold has cargo in it. None while that is not known."""
    holds = message.holds if message else ()
    mass_t = next((hold.mass_t for hold in holds if hold.id == hold_id), None)
    return None if mass_t is None else mass_t >= _EMPTY_T


class Calculated:
    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._latest: Latest[Stability] = Latest(clock.monotonic_s)
        self.low_gm_m: float | None = None  # it stands until a trusted GM is ample

    def add(self, message: Stability) -> None:
        self._latest.put(message, message.valid_for_s)
        if message.now and LOLL_GM.is_broken_by(message.now.gm_m):
            self.low_gm_m = message.now.gm_m
        elif message.now and not message.problems:
            self.low_gm_m = None

    @property
    def message(self) -> Stability | None:
        return self._latest.get()

    @property
    def is_gm_ample(self) -> bool:
        """False also while GM is unknown, old or in doubt."""
        message = self.message
        return bool(message and message.now and not message.problems and self.low_gm_m is None)
