"""What passes the manifolds, checked against what the gauges show."""

from collections.abc import Iterator

from pydantic import Field

from keelwatch import limits
from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch.wording import duration
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

FLOW_MISMATCH = AlarmKind(
    "flow-mismatch",
    Priority.ALARM,
    "The flow at the manifolds differs from the flow that the tank gauges show.",
    "Look for a stuck gauge, a leak, or cargo in a wrong tank. If you find no cause, stop cargo.",
    on_delay_s=120,
    off_delay_s=30,
)
GAUGE_FROZEN = AlarmKind(
    "gauge-frozen",
    Priority.ALARM,
    "A tank's gauge has stopped moving, but the flow at the manifolds continues.",
    "Assume that the tank is still filling. Measure it by hand, or close its valve.",
    on_delay_s=30,
)

_FROZEN_S, _SHUT_S = 30.0, 120.0


class FlowSettings(Settings):
    mismatch_pct: float = Field(
        default=limits.FLOW_MISMATCH.value,
        ge=2,
        le=30,
        description="How far the meters and the gauges may differ, in per cent of the flow",
    )
    least_mismatch_m3_h: float = Field(
        default=limits.SMALL_FLOW_MISMATCH.value,
        ge=5,
        le=300,
        description="A difference smaller than this is never an alarm",
    )


class FlowBalance(TankRule):
    """Meters are often unsigned, so only sizes are compared."""

    kinds = (FLOW_MISMATCH, GAUGE_FROZEN)
    settings_model = FlowSettings
    settings: FlowSettings

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._meters = [f"manifold.{manifold.id}.flow" for manifold in ship.particulars.manifolds]
        self._last_rates_m3_h: dict[str, float] = {}

    def each_second(self) -> Iterator[Finding]:
        signals = self.signals
        flows_m3_h = [signals.value(meter) for meter in self._meters if signals.heard_of(meter)]
        if not flows_m3_h or None in flows_m3_h:
            return
        flow_m3_h = abs(sum(filter(None, flows_m3_h)))
        tanks = [self.tanks[id] for id in self.cargo_tanks]
        gauged_m3_h = abs(sum(tank.rate_m3_h or 0.0 for tank in tanks))
        missing_m3_h = flow_m3_h - gauged_m3_h
        least_m3_h = self.settings.least_mismatch_m3_h
        allowed_m3_h = max(self.settings.mismatch_pct / 100 * flow_m3_h, least_m3_h)
        adds_up = flow_m3_h > allowed_m3_h and abs(missing_m3_h) < least_m3_h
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
                text=f"Flow at the manifolds is {flow_m3_h:.0f} m³/h, "
                f"but the tank gauges show {gauged_m3_h:.0f} m³/h",
            )

    def _frozen(self, tank: TankState, missing_m3_h: float) -> Iterator[Finding]:
        if (unchanged_s := tank.level_unchanged_s) is None or tank.rate_m3_h is None:
            return
        if unchanged_s == 0:
            self._last_rates_m3_h[tank.id] = abs(tank.rate_m3_h)
        was_m3_h = self._last_rates_m3_h.get(tank.id, 0.0)
        expected_m3_h = max(was_m3_h / 2, self.settings.least_mismatch_m3_h)
        yield GAUGE_FROZEN.judge(
            tank.id,
            present=unchanged_s >= _FROZEN_S and was_m3_h > 0 and missing_m3_h > expected_m3_h,
            gone=tank.id in self._last_rates_m3_h and unchanged_s < _FROZEN_S,
            text=f"Tank {tank.id}: the gauge has not moved for {duration(unchanged_s)}, "
            f"and no tank shows {missing_m3_h:.0f} m³/h of the flow",
        )
