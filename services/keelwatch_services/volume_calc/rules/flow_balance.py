"""The flow that the gauges show, checked against the manifolds and against itself."""

from collections.abc import Iterator

from pydantic import Field

from keelwatch import limits
from keelwatch.live.tanks.meters import Flows, MeterCheck
from keelwatch.live.tanks.rises import Rises
from keelwatch.live.tanks.scene import Scene
from keelwatch.live.tanks.stalls import Stalled, StallWatch
from keelwatch.live.tanks.waiting import Waiting, WaitingWatch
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
_PLANNED = "planned to load, and not rising"
_ANSWER_LASTS_S = 300.0
_BECOMES_AN_ALARM = 1  # the extent of such a question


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
        self._systems = [_System(Rises(ship, name, least_m3_h), *_WORK[name]) for name in _WORK]

    def each_second(self) -> Iterator[Finding]:
        if (scene := self.scene()) is None:
            return
        if flows := self._meters.update(scene):
            yield _mismatch(flows)
        for system in self._systems:
            if not system.has_looked:
                self._take_up_question(scene, system)
            yield from system.findings(scene)

    def _take_up_question(self, scene: Scene, system: "_System") -> None:
        """A restart is no answer."""
        alarm = self.picture.alarms.get((HAS_STOPPED.code, system.subject))
        if alarm and alarm.active and alarm.extent == _BECOMES_AN_ALARM:
            ago_s = max((self.clock.now() - alarm.raised).total_seconds(), 0.0)
            system.waits.take_up(scene, alarm.about, scene.now_s - ago_s)


class _System:
    """The cargo tanks, or the fuel tanks."""

    def __init__(self, rises: Rises, subject: str, work: str) -> None:
        self.subject, self.waits, self.has_looked = subject, WaitingWatch(rises), False
        self._rises, self._stalls, self._work = rises, StallWatch(rises), work
        self._stalled: list[Stalled] = []
        self._waiting: list[Waiting] = []
        self._has_news = False

    def findings(self, scene: Scene) -> Iterator[Finding]:
        self.has_looked = True
        if self._rises.update(scene):
            self._stalled = self._stalls.update(scene)
            self._waiting = self.waits.update(scene, self._stalled)
        stuck = dict(self._stuck())
        for id in self._rises.ids:
            moves = bool(scene.tanks[id].rate_m3_h)
            is_confirmed = scene.is_stop_confirmed_since(id, scene.now_s - _ANSWER_LASTS_S)
            self._has_news |= moves or is_confirmed
            if id in stuck:
                yield GAUGE_FROZEN.present(id, stuck[id]).asking_about([id])
            else:
                yield GAUGE_FROZEN.gone(id) if moves or is_confirmed else GAUGE_FROZEN.unsure(id)
        if question := self._question(scene):
            yield question
        elif self._has_news or stuck:  # or a restart would answer the question
            yield HAS_STOPPED.gone(self.subject)

    def _stuck(self) -> Iterator[tuple[str, str]]:
        for each in self._waiting:
            if each.is_unanswered:
                yield each.tank, _frozen_text(each.tank, each.for_s, None)
        for stall in self._stalled:
            for id in stall.tanks if stall.verdict == "stuck" else ():
                missing_m3_h = None if stall.is_unanswered else stall.missing_m3_h
                yield id, _frozen_text(id, stall.for_s, missing_m3_h)

    def _question(self, scene: Scene) -> Finding | None:
        waiting = [each for each in self._waiting if not each.is_unanswered]
        stopped = [id for each in self._stalled if each.verdict == "ask" for id in each.tanks]
        stopped += [each.tank for each in waiting if each.question == "stop"]
        ids = list(dict.fromkeys([*stopped, *(each.tank for each in waiting)]))
        if not ids:
            return None
        named, was_open = f"Tank {', '.join(ids)}", any(each.was_open for each in waiting)
        extent = _BECOMES_AN_ALARM if stopped or was_open else 0
        are_slops = all(self._rises.ship.tanks[id].use == "slop" for id in ids)
        if are_slops and not any(self._rises.is_meant_to_load(scene, id) for id in ids):
            text = f"Do the strippings go into the slop tank? {named}: high, and not rising"
            question = HAS_STOPPED.present(self.subject, text, extent)
            return question.advising(_CHECK_THE_VALVE).asking_about(ids)
        if stopped:
            text = f"Has {self._work} stopped? {named}: not rising, and not finished"
            return HAS_STOPPED.present(self.subject, text, extent).asking_about(ids)
        fact = "not rising, and the flow has started again" if was_open else _PLANNED
        question = HAS_STOPPED.present(self.subject, f"Is the valve shut? {named}: {fact}", extent)
        return question.advising(_CHECK_THE_VALVE).asking_about(ids)


def _mismatch(flows: Flows) -> Finding:
    text = (
        f"Flow at the manifolds is {flows.metered_m3_h:.0f} m³/h, "
        f"but the tank gauges show {flows.gauged_m3_h:.0f} m³/h"
    )
    if flows.waiting:
        text += f". Tank {', '.join(flows.waiting)} is planned, and does not move"
    return FLOW_MISMATCH.judge("cargo", present=flows.differ, gone=flows.agree, text=text)


def _frozen_text(tank_id: str, for_s: float, missing_m3_h: float | None) -> str:
    text = f"Tank {tank_id}: the gauge has not risen for {duration(for_s)}, and "
    if missing_m3_h is None:
        return text + "nobody has confirmed that the flow has stopped"
    return text + f"no tank that is to load shows {missing_m3_h:.0f} m³/h of the flow"
