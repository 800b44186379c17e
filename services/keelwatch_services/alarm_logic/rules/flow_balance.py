"""What passes the manifolds, checked against what the gauges show."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch.wording import duration
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TankState
from keelwatch_services.alarm_logic.picture import Picture
from keelwatch_services.alarm_logic.rule import AlarmKind, Finding, Rule

FLOW_MISMATCH = AlarmKind(
    "flow-mismatch",
    Priority.ALARM,
    "The flow through the manifolds is not what the cargo tanks gain or lose.",
    "Look for a stuck gauge, a leak, or cargo going to a wrong tank. Stop if it is not found.",
    on_delay_s=120,
    off_delay_s=30,
)
GAUGE_FROZEN = AlarmKind(
    "gauge-frozen",
    Priority.ALARM,
    "A gauge has stopped dead, while the manifolds still pass the flow that its tank was taking.",
    "Take the tank as still filling. Dip it by hand, or shut its valve.",
    on_delay_s=30,
)

_MISMATCH_SHARE, _LEAST_MISMATCH_M3_H = 0.1, 50.0
_FROZEN_S, _SHUT_S = 30.0, 120.0


class FlowBalance(Rule):
    """Meters are often unsigned, so only sizes are compared."""

    kinds = (FLOW_MISMATCH, GAUGE_FROZEN)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._meters = [f"manifold.{manifold.id}.flow" for manifold in ship.particulars.manifolds]
        self._cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
        self._last_rates_m3_h: dict[str, float] = {}

    def each_second(self) -> Iterator[Finding]:
        signals = self.picture.signals
        flows_m3_h = [signals.value(meter) for meter in self._meters if signals.heard_of(meter)]
        if not flows_m3_h or None in flows_m3_h:
            return
        flow_m3_h = abs(sum(filter(None, flows_m3_h)))
        tanks = [self.picture.tanks[id] for id in self._cargo]
        gauged_m3_h = abs(sum(tank.rate_m3_h or 0.0 for tank in tanks))
        missing_m3_h = flow_m3_h - gauged_m3_h
        allowed_m3_h = max(_MISMATCH_SHARE * flow_m3_h, _LEAST_MISMATCH_M3_H)
        adds_up = flow_m3_h > allowed_m3_h and abs(missing_m3_h) < _LEAST_MISMATCH_M3_H
        for tank in tanks:
            # The flow has gone on without it, so it was shut, and is no suspect later.
            if adds_up and (tank.level_unchanged_s or 0) >= _SHUT_S:
                self._last_rates_m3_h[tank.id] = 0.0
            yield from self._frozen(tank, missing_m3_h)
        # A tank with no rate may be taking the difference, and that too is worth an alarm.
        if any(tank.rate_m3_h is not None for tank in tanks):
            yield FLOW_MISMATCH.judge(
                "cargo",
                present=abs(missing_m3_h) > allowed_m3_h,
                gone=abs(missing_m3_h) < allowed_m3_h / 2,
                text=f"The manifolds pass {flow_m3_h:.0f} m³/h, "
                f"but the gauges account for {gauged_m3_h:.0f} m³/h",
            )

    def _frozen(self, tank: TankState, missing_m3_h: float) -> Iterator[Finding]:
        if (unchanged_s := tank.level_unchanged_s) is None or tank.rate_m3_h is None:
            return
        if unchanged_s == 0:
            self._last_rates_m3_h[tank.id] = abs(tank.rate_m3_h)
        was_m3_h = self._last_rates_m3_h.get(tank.id, 0.0)
        expected_m3_h = max(was_m3_h / 2, _LEAST_MISMATCH_M3_H)
        yield GAUGE_FROZEN.judge(
            tank.id,
            present=unchanged_s >= _FROZEN_S and was_m3_h > 0 and missing_m3_h > expected_m3_h,
            gone=tank.id in self._last_rates_m3_h and unchanged_s < _FROZEN_S,
            text=f"Tank {tank.id}: the gauge has not moved for {duration(unchanged_s)}, "
            f"and {missing_m3_h:.0f} m³/h is unaccounted for",
        )
