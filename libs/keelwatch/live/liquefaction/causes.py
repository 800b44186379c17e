"""How much list the measured tanks and wind explain."""

import math
from contextlib import suppress

from keelwatch.errors import InputError
from keelwatch.liquefaction.causes import (
    beam_wind_lever_m,
    list_from_lever_deg,
    list_from_wind_deg,
    part_shown_deg,
)
from keelwatch.liquefaction.flooding import Floodwater
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.stability import load_booklet
from keelwatch_contracts.operation import Operation
from keelwatch_contracts.stability import Condition, Stability

_WORTH_MOVING_DEG = 0.3
_LEFT_OVER_DEG = 1.0  # of a list that counts as wholly explained
_WORTH_NAMING = 0.1  # of what the tank with the most effect did


def _may_fill(use: str, operation: Operation | None) -> bool:
    """Whether what a tank gains now can be the crew's work. If not, it explains no list."""
    if operation is None:
        return True
    if use == "ballast":
        return not operation.at_sea or operation.is_doing("ballasting")
    return use != "void"


class Causes:
    """The datum is each tank's heeling moment, never a heel: taking it cannot absorb a list."""

    def __init__(self, ship: Ship, signals: Signals) -> None:
        self._booklet = None
        with suppress(InputError):  # stability-forecast reports it, and then nothing is explained
            self._booklet = load_booklet(ship)
        self._signals, self._tanks = signals, ship.tanks
        self.floodwater = Floodwater()
        self.datum_tm: dict[str, float] = {}
        self.last_from_tanks_deg = 0.0
        self._moments_tm: dict[str, float] = {}
        self._gauged_ballast: list[str] = []
        self._wind_lever_m: float | None = None

    def hear(self, message: Stability, operation: Operation | None = None) -> None:
        """A tank joins the datum when first measured: until then, no change in it was seen."""
        booklet, now = self._booklet, message.now
        if booklet is None or now is None:
            return
        self._moments_tm = {}
        for tank in message.tanks:
            space, mass_t = booklet.tanks.get(tank.id), tank.mass_t
            measured = tank.source in ("measured", "stale")
            if measured and space and not space.fault and mass_t is not None:
                may_fill = _may_fill(self._tanks[tank.id].use, operation)
                mass_t = self.floodwater.follow(tank.id, mass_t, now.displacement_t, may_fill)
                volume_m3 = mass_t / (tank.density_t_m3 or 1.0)
                self._moments_tm[tank.id] = mass_t * space.centres(volume_m3).tcg_m
        self._gauged_ballast = [
            tank.id
            for tank in message.tanks
            if tank.id in self._moments_tm
            and (tank.source, self._tanks[tank.id].use) == ("measured", "ballast")
        ]
        self.datum_tm = self._moments_tm | self.datum_tm
        self._wind_lever_m = beam_wind_lever_m(booklet, now.draft_mid_m, now.displacement_t)

    def datum_now_tm(self, now: Condition | None) -> dict[str, float]:
        if now is None or not self._moments_tm:
            raise InputError(
                "no tank is measured in a known condition, so none explains any list. "
                "Enter the loading condition first."
            )
        return dict(self._moments_tm)

    def follow_in_port(self, now: Condition | None, list_deg: float, lagged_deg: float) -> None:
        """Tanks that caused no list have squared up the cargo, so the datum follows them.

        `lagged_deg` is what they explained over the same time as `list_deg` was measured.
        """
        tanks_deg = self.from_tanks_deg(now)
        shown_deg = part_shown_deg(lagged_deg, list_deg)
        if not tanks_deg or abs(lagged_deg - shown_deg) < _WORTH_MOVING_DEG:
            return
        if abs(tanks_deg) > abs(shown_deg) + _WORTH_MOVING_DEG:
            kept = max(shown_deg / tanks_deg, 0.0)
            self.datum_tm = {
                id: tm - kept * (tm - self.datum_tm.get(id, tm))
                for id, tm in self._moments_tm.items()
            }

    def from_tanks_deg(self, now: Condition | None) -> float | None:
        if now is None or not self._moments_tm:
            return None
        moved_tm = math.fsum(tm - self.datum_tm.get(id, tm) for id, tm in self._moments_tm.items())
        self.last_from_tanks_deg = list_from_lever_deg(moved_tm / now.displacement_t, now.gm_m)
        return self.last_from_tanks_deg

    def ballast_behind(
        self, now: Condition | None, list_deg: float, doubt_deg: float
    ) -> tuple[str, ...]:
        """The ballast tanks whose gauged changes explain the whole of a list, if they do."""
        if now is None:
            return ()
        moved_tm = {
            id: self._moments_tm[id] - self.datum_tm.get(id, self._moments_tm[id])
            for id in self._gauged_ballast
        }
        ballast_deg = list_from_lever_deg(sum(moved_tm.values()) / now.displacement_t, now.gm_m)
        if abs(list_deg - ballast_deg) + doubt_deg > min(_LEFT_OVER_DEG, abs(ballast_deg) / 2):
            return ()
        towards_tm = {id: math.copysign(1, list_deg) * tm for id, tm in moved_tm.items()}
        least_tm = _WORTH_NAMING * max(towards_tm.values(), default=0.0)
        return tuple(id for id, tm in towards_tm.items() if tm > least_tm)

    def from_wind_deg(self, now: Condition | None) -> float | None:
        """From an anemometer only: a wind entered by hand may long have dropped."""
        if now is None or self._wind_lever_m is None:
            return None
        for kind in ("apparent", "true"):
            speed, angle = (self._signals.sample(f"wind.{kind}_{n}") for n in ("speed", "angle"))
            if speed and angle and not (speed.is_manual or angle.is_manual):
                return list_from_wind_deg(self._wind_lever_m, now.gm_m, speed.value, angle.value)
        return None
