"""A line between a pump and some tanks: its own volume, its valves, and how the flow is shared."""

import math
from dataclasses import dataclass, field

from keelwatch_sim.voyage.tanks import BoxTank

_SHUT_OFF_HEAD_M = 40.0
_VALVE_MARGIN = 1.3  # a valve passes this much more than it is set for, if the pump insists
_SUCTION_M = 0.1  # below this depth a suction draws air too
_DRAIN_S = 500.0


@dataclass
class Line:
    """Flows are standard m³/h, and positive into the tanks."""

    tanks: dict[str, BoxTank]
    volume_m3: float
    valve_m3_h: float  # through a valve that is fully open
    stroke_s: float = 40.0
    ramp_s: float = 25.0  # the pump's time constant
    temperature_c: float = 15.0
    inward: bool = True
    halted: bool = False  # by whoever runs the pump, whatever the ship has ordered
    drain_to: str | None = None
    asked_m3_h: dict[str, float] = field(default_factory=dict)  # by the crew, for each tank
    passing_m3_h: dict[str, float] = field(default_factory=dict)  # through valves that seem shut
    held_m3: float = 0.0
    flow_m3_h: float = 0.0  # at the manifold
    passed_m3: float = 0.0  # through the manifold, in all
    _driven_m3_h: float = 0.0
    _valves_m3_h: dict[str, float] = field(default_factory=dict)  # what each is open for

    @property
    def is_working(self) -> bool:
        return bool(self.asked_m3_h or self._valves_m3_h or self.drain_to)

    def advance(self, step_s: float, surge: float = 1.0) -> None:
        """`surge` is the pump's unsteadiness, near 1."""
        self.flow_m3_h = 0.0
        if not self.is_working:
            self._driven_m3_h = 0.0
            return
        self._move_valves(step_s)
        ordered_m3_h = 0.0 if self.halted else sum(self.asked_m3_h.values())
        self._driven_m3_h += (ordered_m3_h - self._driven_m3_h) * -math.expm1(-step_s / self.ramp_s)
        if not ordered_m3_h and self._driven_m3_h < 0.01 * self.valve_m3_h:
            self._driven_m3_h = 0.0
        if self._driven_m3_h and self._valves_m3_h:
            (self._deliver if self.inward else self._lift)(self._shares_m3_h(surge), step_s / 3600)
        elif self.drain_to:
            self._drain(self.tanks[self.drain_to], step_s)
        self.passed_m3 += self.flow_m3_h * step_s / 3600

    def _move_valves(self, step_s: float) -> None:
        travel_m3_h = self.valve_m3_h * step_s / self.stroke_s
        for id in self.tanks:
            now_m3_h = self._valves_m3_h.pop(id, 0.0)
            to_go_m3_h = self.asked_m3_h.get(id, 0.0) - now_m3_h
            if (now_m3_h := now_m3_h + min(max(to_go_m3_h, -travel_m3_h), travel_m3_h)) > 0:
                self._valves_m3_h[id] = now_m3_h

    def _shares_m3_h(self, surge: float) -> dict[str, float]:
        """A centrifugal pump gives less against a higher head, and a lower tank takes more."""
        weights = {}
        for id, valve_m3_h in self._valves_m3_h.items():
            tank = self.tanks[id]
            depth_m = tank.volume_m3 / tank.area_m2
            head_m = depth_m if self.inward else tank.height_m - depth_m
            weights[id] = valve_m3_h * math.sqrt(1 - head_m / _SHUT_OFF_HEAD_M)
        drive = min(surge * self._driven_m3_h / sum(self._valves_m3_h.values()), _VALVE_MARGIN)
        shares = {id: drive * weight for id, weight in weights.items()}
        for id, passing_m3_h in self.passing_m3_h.items():
            shares[id] = max(shares.get(id, 0.0), passing_m3_h * min(drive, 1.0))
        return shares

    def _deliver(self, shares_m3_h: dict[str, float], hours: float) -> None:
        self.flow_m3_h = sum(shares_m3_h.values())
        through = self._fill(self.flow_m3_h * hours)
        for id, share_m3_h in shares_m3_h.items():
            self.tanks[id].pour(through * share_m3_h * hours, self.temperature_c)
            self.tanks[id].piped_m3_h += through * share_m3_h

    def _lift(self, shares_m3_h: dict[str, float], hours: float) -> None:
        lifted_m3 = 0.0
        for id, share_m3_h in shares_m3_h.items():
            tank = self.tanks[id]
            suction = min(tank.volume_m3 / tank.area_m2 / _SUCTION_M, 1.0)
            taken_m3 = tank.draw(suction * share_m3_h * hours)
            tank.piped_m3_h -= taken_m3 / hours
            lifted_m3 += taken_m3
        self.flow_m3_h = -self._fill(lifted_m3) * lifted_m3 / hours

    def _fill(self, entering_m3: float) -> float:
        """The line fills first. Returns the share that comes out of its far end."""
        kept_m3 = min(entering_m3, self.volume_m3 - self.held_m3)
        self.held_m3 += kept_m3
        return 1 - kept_m3 / entering_m3 if entering_m3 else 0.0

    def _drain(self, tank: BoxTank, step_s: float) -> None:
        """By gravity, so ever more slowly."""
        rate_m3_s = math.sqrt(self.held_m3 * self.volume_m3) / _DRAIN_S
        drained_m3 = min(rate_m3_s * step_s, self.held_m3)
        self.held_m3 -= drained_m3
        tank.pour(drained_m3, self.temperature_c)
        tank.piped_m3_h += drained_m3 * 3600 / step_s
        if not self.held_m3:
            self.drain_to = None
