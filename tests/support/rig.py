"""volume-calc and alarm-logic on a hand clock, with no bus, so that an hour takes a moment."""

from keelwatch.live.tanks.operation import statements
from keelwatch.live.tanks.watch import TankWatch
from keelwatch_contracts.operation import OPERATION
from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, TankPlan, TankTarget
from keelwatch_services.alarm_logic.runner import RuleRunner
from tests.support.clock import HandClock


def planned(tank, operation="load", target_m3=None, **keys):
    usual = {"grade": "Gas oil", "group": "products", "density_kg_m3": 845, "max_temperature_c": 15}
    return TankPlan(tank=tank, operation=operation, target_m3=target_m3, **usual | keys)


def target(tank, operation="load", target_m3=None):
    return TankTarget(tank=tank, operation=operation, target_m3=target_m3)


class Rig:
    def __init__(self, ship):
        self.clock, self.time_s, self.events, self.states = HandClock(), 0.0, [], {}
        self.runner = RuleRunner(ship, self.clock, self._record)
        self.alarm_states = self.runner.states
        self.watch = TankWatch(ship, self.clock)
        self.set_plan()

    def set_plan(self, *tanks):
        """Each is a `TankPlan` or a `TankTarget`."""
        oils = tuple(each for each in tanks if isinstance(each, TankPlan))
        targets = tuple(each for each in tanks if each not in oils)
        plan = CargoPlan(time=self.clock.now(), name="", operator="", tanks=oils, targets=targets)
        self._plan = plan
        self.watch.follow(plan)
        self.hear(PLAN, plan)

    def restart_alarm_logic(self, ship):
        stored, self.runner = (
            self.alarm_states.to_store(),
            RuleRunner(ship, self.clock, self._record),
        )
        self.alarm_states = self.runner.states
        self.alarm_states.adopt(stored)
        self.hear(PLAN, self._plan)

    def say(self, *activities):
        self.watch.operations.say(statements(activities, "mate", self.clock.now()))

    def hear(self, topic, message):
        if topic in self.runner.topics:
            self.runner.hear(topic, message)

    def run(self, seconds, gauges=lambda time_s: {}, level=True, step_s=1):
        """Each step, `gauges(time_s)` gives signals' values. A tank's id alone means its fill."""
        for _ in range(0, seconds, step_s):
            values = {"hull.trim": 0.0, "hull.heel": 0.0} if level else {}
            for name, value in gauges(self.time_s).items():
                values |= {name: value} if "." in name else {f"tank.{name}.sounding": value / 10}
            self.read(values)
            self.runner.each_second()
            for tick_s in [0.25] * 4 if step_s == 1 else [step_s]:
                self.clock.advance(tick_s)
                self.time_s += tick_s
                self.alarm_states.tick()

    def read(self, values, source="gauging"):
        now, now_s = self.clock.now(), self.clock.monotonic_s()
        readings = tuple(Reading(signal=name, value=value) for name, value in values.items())
        message = Readings(
            time=now, source=source, valid_for_s=5, sampled_s=now_s, readings=readings
        )
        self.watch.hear(message)
        self.watch.update_attitude()
        self.hear(READINGS, message)
        tanks = self.watch.tanks(list(self.watch.trackers))
        self.states, self.operation = (
            {tank.id: tank for tank in tanks.tanks},
            self.watch.operation(),
        )
        self.hear(TANKS, tanks)
        self.hear(OPERATION, self.operation)

    def times(self, code, subject=None, change="raised"):
        """When an alarm went through a change."""
        return [
            time_s
            for time_s, what, alarm in self.events
            if (what, alarm.code) == (change, code) and subject in (None, alarm.subject)
        ]

    def raised(self):
        """Every code raised, but for the services that the rig does not run."""
        codes = {alarm.code for _, change, alarm in self.events if change == "raised"}
        return codes - {"service-dead"}

    def alarms(self):
        """Each code and subject that has been raised, but for cautions and absent services."""
        return {
            (alarm.code, alarm.subject)
            for _, change, alarm in self.events
            if change == "raised" and alarm.code != "service-dead" and alarm.priority != "caution"
        }

    def text(self, code, subject):
        return self.alarm_states.alarms[code, subject].text

    def is_active(self, code, subject):
        alarm = self.alarm_states.alarms.get((code, subject))
        return alarm is not None and alarm.active

    def _record(self, change, alarm, operator):
        self.events.append((self.time_s, change, alarm))
