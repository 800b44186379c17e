"""What else shows the ship's heel, to check an inclinometer by."""

import math

from keelwatch.liquefaction.stuck import Witness
from keelwatch.live.clock import ShipClock
from keelwatch.live.liquefaction.calculated import Calculated
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.stability import Stability

_MEASURED_ERROR_DEG, _CALCULATED_ERROR_DEG = 2.0, 3.0


class Witnesses:
    def __init__(self, ship: Ship, signals: Signals, clock: ShipClock) -> None:
        self._breadth_m, self._signals = ship.particulars.breadth_m, signals
        self._calculated = Calculated(ship, clock)
        self._by_weights: Witness | None = None

    def hear(self, message: Stability) -> None:
        """With a low GM, a small error in the weights would move the calculated heel far."""
        self._calculated.add(message)
        self._by_weights = None
        if self._calculated.is_gm_ample and message.now and message.now.heel_deg is not None:
            basis = _entered(message)
            self._by_weights = Witness(message.now.heel_deg, _CALCULATED_ERROR_DEG, basis)

    def against(self, source: str) -> dict[str, Witness]:
        """Each under its name in a sentence."""
        found = {
            f"the other inclinometer ({each.source})": Witness(each.value, _MEASURED_ERROR_DEG)
            for each in self._signals.samples("hull.heel")
            if each.source != source and not each.is_manual
        }
        port, starboard = (self._signals.sample(f"hull.draft_{s}") for s in ("port", "starboard"))
        if port and starboard and not (port.is_manual or starboard.is_manual):
            heel_deg = math.degrees(math.atan2(starboard.value - port.value, self._breadth_m))
            found["the draft gauges"] = Witness(heel_deg, _MEASURED_ERROR_DEG)
        if self._by_weights and self._calculated.message:
            found["the loading calculation"] = self._by_weights
        return found


def _entered(message: Stability) -> object:
    """All that is not measured. A new entry moves the calculated heel, but not the ship."""
    tanks = [(tank.id, tank.mass_t) for tank in message.tanks if tank.source != "measured"]
    holds = [(hold.id, hold.mass_t) for hold in message.holds if hold.source != "measured"]
    return message.weights, tanks, holds
