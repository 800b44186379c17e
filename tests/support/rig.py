"""volume-calc and alarm-logic on a hand clock, with no bus, so that an hour takes a moment."""

from keelwatch.live.signals import Signals
from keelwatch.live.tanks.attitude import Attitude
from keelwatch.live.tanks.tracker import TankTracker
from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, TankPlan, Tanks
from keelwatch_services.alarm_logic.runner import RuleRunner
from tests.support.clock import HandClock


def planned(tank, operation="load", target_m3=None, **keys):
    usual = {"grade": "Gas oil", "group": "products", "density_kg_m3": 845, "max_temperature_c": 15}
    return TankPlan(tank=tank, operation=operation, target_m3=target_m3, **usual | keys)


class Rig:
    def __init__(self, ship):
        self.clock, self.time_s, self.events, self.states = HandClock(), 0.0, [], {}
        self.runner = RuleRunner(ship, self.clock, self._record)
        self.alarm_states = self.runner.states
        self._signals = Signals(self.clock)
        self._attitude = Attitude(ship, self._signals)
        self._tanks = {
            id: TankTracker(ship, id, self._signals, self._attitude) for id in ship.tanks
        }
        self.set_plan()

    def set_plan(self, *tanks):
        for id, follower in self._tanks.items():
            follower.plan = next((tank for tank in tanks if tank.tank == id), None)
        self.hear(PLAN, CargoPlan(time=self.clock.now(), name="", operator="", tanks=tanks))

    def hear(self, topic, message):
        if topic in self.runner.topics:
            self.runner.hear(topic, message)

    def run(self, seconds, gauges=lambda time_s: {}, level=True):
        """Each second, `gauges(time_s)` gives signals' values. A tank's id alone means its fill."""
        for _ in range(seconds):
            values = {"hull.trim": 0.0, "hull.heel": 0.0} if level else {}
            for name, value in gauges(self.time_s).items():
                values |= {name: value} if "." in name else {f"tank.{name}.sounding": value / 10}
            self.read(values)
            self.runner.each_second()
            for _ in range(4):
                self.clock.advance(0.25)
                self.time_s += 0.25
                self.alarm_states.tick()

    def read(self, values, source="gauging"):
        now, now_s = self.clock.now(), self.clock.monotonic_s()
        readings = tuple(Reading(signal=name, value=value) for name, value in values.items())
        message = Readings(
            time=now, source=source, valid_for_s=5, sampled_s=now_s, readings=readings
        )
        self._signals.add(message)
        self._attitude.update(now_s)
        self.hear(READINGS, message)
        self.states = {id: tank.state() for id, tank in self._tanks.items()}
        trim_m, heel_deg, tanks = (
            self._attitude.trim_m,
            self._attitude.heel_deg,
            self.states.values(),
        )
        self.hear(
            TANKS,
            Tanks(time=now, valid_for_s=5, trim_m=trim_m, heel_deg=heel_deg, tanks=tuple(tanks)),
        )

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

    def is_active(self, code, subject):
        alarm = self.alarm_states.alarms.get((code, subject))
        return alarm is not None and alarm.active

    def _record(self, change, alarm, operator):
        self.events.append((self.time_s, change, alarm))
