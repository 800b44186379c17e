"""The tank watch's rig, with the loading computer between volume-calc and alarm-logic."""

from keelwatch.live.stability.computer import LoadingComputer
from keelwatch.live.stability.settings import StabilitySettings
from keelwatch.ship import load_ship
from keelwatch.stability import assess, load_booklet
from keelwatch_contracts.readings import READINGS
from keelwatch_contracts.stability import STABILITY, EnterLoading, LoadingEntries, WhatIf
from keelwatch_contracts.tanks import PLAN, TANKS
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.scenarios.bad_loading_order import BadLoadingOrder
from keelwatch_sim.scenarios.bad_loading_order_cured import BadLoadingOrderCured
from tests.support.rig import Rig


class StabilityRig(Rig):
    def __init__(self, ship, period_s=2, cures=False):
        self.cures = cures
        self.computer, self._period_s, self._due_s, self.messages = None, period_s, 0, {}
        super().__init__(ship)
        self.computer = LoadingComputer(load_booklet(ship), StabilitySettings(), self.clock)
        self.computer.aboard.entries = LoadingEntries(time=self.clock.now())

    def restart(self, ship):
        entries = self.computer.up_to_date()
        self.computer = LoadingComputer(load_booklet(ship), StabilitySettings(), self.clock)
        self.computer.recall(LoadingEntries.model_validate_json(entries.model_dump_json()))

    def hear(self, topic, message):
        super().hear(topic, message)
        if self.computer:
            aboard = self.computer.aboard
            ears = {TANKS: aboard.tanks.hear, PLAN: self.computer.hear_plan}
            if ear := (ears | {READINGS: aboard.hear_readings}).get(topic):
                ear(message)
        if topic is TANKS and self.time_s >= self._due_s:
            self._due_s = self.time_s + self._period_s
            self.last = self.messages[self.time_s] = self.computer.live()
            super().hear(STABILITY, self.last)
            if self.cures and (job := self.computer.cures.job()):
                self.computer.cures.finish(job[0], job[1]())

    def enter(self, **changes):
        change = EnterLoading(time=self.clock.now(), operator="mate", **changes)
        return self.computer.aboard.adopt(self.computer.aboard.with_change(change), change)

    def what_if(self, **changes):
        return self.computer.what_if(WhatIf(time=self.clock.now(), **changes))


def bad_loading_order():
    """Watch the demo's first two minutes, then see what truly happens.

    Gives the alarms raised, how long before the limit was passed the forecast alarm came, and the
    errors of the forecast for 30 minutes on.
    """
    ship = load_ship(SHIPS / "demo-tanker")
    rig, scenario = StabilityRig(ship, period_s=10), BadLoadingOrder(ship, lambda _: None)
    rig.enter(mode="harbour")
    rig.set_plan(*scenario.plan(rig.clock).tanks)

    def advance():
        scenario.time_s += scenario.step_s
        scenario.advance()
        return scenario.floating

    def read(_):
        return {"hull.heel": advance().heel_deg} | scenario.gauges()

    rig.run(121, read, level=False)
    trend, scenario.step_s = rig.last.forecast.trend, 30.0
    for _ in range(60):
        floating = advance()
    truth = assess(floating.booklet, floating.loading)
    figures = {name: getattr(truth, name) for name in ("draft_aft_m", "draft_fore_m", "gm_m")}
    figures |= {f"{code}_pct": truth.criterion(code).value for code in ("shear", "bending")}
    errors = {name: abs(getattr(trend, name)[30] - figure) for name, figure in figures.items()}
    scenario.step_s = 5.0
    while not truth.failures:
        assert scenario.time_s < scenario.duration_s, "the limit was never passed"
        truth = assess(floating.booklet, advance().loading)
    return rig.raised(), scenario.time_s - rig.times("loading-limit-forecast")[0], errors


class CuredDemo:
    """The demo's tanker, through its gauges, the tank calculation and the alarm rules."""

    def __init__(self):
        self.ship = load_ship("demo-tanker")
        self.rig = StabilityRig(self.ship, period_s=10, cures=True)
        self.scenario = BadLoadingOrderCured(self.ship, lambda _: None)
        self.scenario.step_s = 2
        self.rig.enter(mode="harbour")
        self.rig.set_plan(*self.scenario.plan(self.rig.clock).tanks)

    def run(self, seconds, crew=True):
        def read(_):
            scenario = self.scenario
            scenario.time_s += scenario.step_s
            if crew and self.rig.messages:
                scenario.hear(self.rig.last)
            scenario.advance()
            return {"hull.heel": scenario.floating.heel_deg} | scenario.gauges()

        self.rig.run(seconds, read, level=False, step_s=2)

    @property
    def alarm(self):
        return self.rig.alarm_states.alarms["loading-limit-forecast", "bending"]
