"""The flow that the gauges show, checked against the manifolds and against itself."""

from collections.abc import Iterator

from pydantic import Field

from keelwatch import limits
from keelwatch.live.tanks.meters import Flows, MeterCheck
from keelwatch.live.tanks.scene import Scene
from keelwatch.live.tanks.stalls import Stalled, StallWatch
from keelwatch.live.tanks.unstarted import UnstartedWatch
from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch.wording import duration
from keelwatch_contracts.alarms import Priority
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
    "A tank's gauge has stopped short, and no other tank has taken its flow.",
    "Assume that the tank is still filling. Close its valve, or stop the flow. "
    "Measure it by hand. If it takes no more, confirm the stop.",
    on_delay_s=5,
    urgent=True,
)
HAS_STOPPED = AlarmKind(
    "flow-stop-unconfirmed",
    Priority.WARNING,
    "The gauges have stopped rising, and no meter shows whether the flow has stopped too. With no "
    "answer it becomes an alarm, within 5 minutes.",
    "Ask the terminal or the barge. If the flow has stopped, confirm the stop. "
    "If it has not, a gauge is stuck: stop the flow.",
    off_delay_s=0,
)
_CHECK_THE_VALVE = (
    "If the tank's valve is shut, confirm the stop. "
    "If it is open, the gauge is dead: close the valve, and measure the tank by hand."
)

_WORK = {"cargo": ("cargo", "loading"), "fuel": ("bunkers", "bunkering")}  # subject, and its word
_ANSWER_LASTS_S = 300.0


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

    kinds = (FLOW_MISMATCH, GAUGE_FROZEN, HAS_STOPPED)
    settings_model = FlowSettings
    settings: FlowSettings

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        least_m3_h = self.settings.least_mismatch_m3_h
        self._meters = MeterCheck(ship, self.settings.mismatch_pct, least_m3_h)
        self._stalls = {system: StallWatch(ship, system, least_m3_h) for system in _WORK}
        self._unstarted = {system: UnstartedWatch(self._stalls[system].ids) for system in _WORK}
        self._has_flowed: set[str] = set()

    def each_second(self) -> Iterator[Finding]:
        if (scene := self.scene()) is None:
            return
        if flows := self._meters.update(scene):
            yield _mismatch(flows)
        for system, watch in self._stalls.items():
            yield from self._stalled(scene, system, watch)

    def _stalled(self, scene: Scene, system: str, watch: StallWatch) -> Iterator[Finding]:
        stalls, ago_s = watch.update(scene), scene.operation.stop_confirmed_s
        is_confirmed = ago_s is not None and ago_s <= _ANSWER_LASTS_S
        stuck = {id: each for each in stalls if each.verdict == "stuck" for id in each.tanks}
        for id in watch.ids:
            if moves := bool(scene.tanks[id].rate_m3_h):
                self._has_flowed.add(system)
            if id in stuck:
                yield GAUGE_FROZEN.present(id, _frozen_text(id, stuck[id]))
            else:
                yield GAUGE_FROZEN.gone(id) if moves or is_confirmed else GAUGE_FROZEN.unsure(id)
        subject, work = _WORK[system]
        is_metered = system == "cargo" and scene.flow_m3_h is not None
        unstarted = self._unstarted[system].update(scene, is_metered)
        if asked := [id for each in stalls if each.verdict == "ask" for id in each.tanks]:
            text = f"Has {work} stopped? Tank {', '.join(asked)}: not rising, and not finished"
            yield HAS_STOPPED.present(subject, text, extent=1)
        elif unstarted:
            text = (
                f"Is the valve shut? Tank {', '.join(unstarted)}: planned to load, and not rising"
            )
            yield HAS_STOPPED.present(subject, text).advising(_CHECK_THE_VALVE)
        elif is_confirmed or system in self._has_flowed:  # or a restart would answer the question
            yield HAS_STOPPED.gone(subject)


def _mismatch(flows: Flows) -> Finding:
    text = (
        f"Flow at the manifolds is {flows.metered_m3_h:.0f} m³/h, "
        f"but the tank gauges show {flows.gauged_m3_h:.0f} m³/h"
    )
    if flows.waiting:
        text += f". Tank {', '.join(flows.waiting)} is planned, and does not move"
    return FLOW_MISMATCH.judge("cargo", present=flows.differ, gone=flows.agree, text=text)


def _frozen_text(tank_id: str, stalled: Stalled) -> str:
    text = f"Tank {tank_id}: the gauge has not risen for {duration(stalled.for_s)}, and "
    if stalled.is_unanswered:
        return text + "nobody has confirmed that the flow has stopped"
    return text + f"no tank shows {stalled.missing_m3_h:.0f} m³/h of the flow"
