"""The real watch and rules, on a hand clock, in front of a simulated voyage."""

from keelwatch.live.tanks.operation import statements
from keelwatch.live.tanks.plan import with_targets_kept, with_targets_set
from keelwatch.live.tanks.watch import TankWatch
from keelwatch_contracts.operation import OPERATION, SayOperation
from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, SetTargets
from keelwatch_services.alarm_logic.runner import RuleRunner
from tests.support.clock import HandClock

VALID_FOR_S = 180  # three of the longest polls
SLOW_POLL_S, SLOW = 45, ("temperature", "pressure", "oxygen")


class Watch:
    def __init__(self, ship):
        self._ship, self._clock, self._raised = ship, HandClock(), []
        self._runner = RuleRunner(ship, self._clock, self._record)
        self._topics = set(self._runner.topics)
        self._tanks = TankWatch(ship, self._clock)
        self._plan = CargoPlan(time=self._clock.now(), name="", operator="", tanks=())
        self._follow(self._plan)
        self._slow_due_s = 0.0

    def poll(self, step_s, values, desk):
        """One step on: takes the desk's orders and the readings, and returns the new alarms."""
        self._clock.advance(step_s)
        while desk.orders:
            self._obey(desk.orders.pop(0))
        if self._clock.monotonic_s() < self._slow_due_s:
            values = {name: value for name, value in values.items() if not name.endswith(SLOW)}
        else:
            self._slow_due_s = self._clock.monotonic_s() + SLOW_POLL_S
        message = Readings(
            time=self._clock.now(),
            source="gauging",
            valid_for_s=VALID_FOR_S,
            sampled_s=self._clock.monotonic_s(),
            readings=tuple(Reading(signal=name, value=value) for name, value in values.items()),
        )
        self._tanks.hear(message)
        self._hear(READINGS, message)
        tanks = self._tanks.tanks(list(self._ship.tanks))
        self._hear(OPERATION, self._tanks.operation())  # first: the last one is too old by now
        self._hear(TANKS, tanks)
        self._runner.each_second()
        states = self._runner.states
        states.tick()
        raised, self._raised = self._raised, []
        for alarm in raised:
            if alarm.priority != "caution" and (alarm.code, alarm.subject) in states.alarms:
                states.acknowledge((alarm.code, alarm.subject), "mate")
        desk.alarms = [alarm for alarm in states.alarms.values() if alarm.active]
        return raised

    def _obey(self, order):
        if isinstance(order, CargoPlan):
            self._follow(with_targets_kept(order, self._plan, self._ship))
        elif isinstance(order, SetTargets):
            self._follow(with_targets_set(self._plan, order))
        elif isinstance(order, SayOperation):
            said = statements(order.activities, order.operator, self._clock.now())
            self._tanks.operations.say(said)
        else:
            self._tanks.operations.confirm_stop(*order.tanks)

    def _follow(self, plan):
        self._plan = plan.model_copy(update={"time": self._clock.now()})
        self._tanks.follow(self._plan)
        self._hear(PLAN, self._plan)

    def _hear(self, topic, message):
        if topic in self._topics:
            self._runner.hear(topic, message)

    def _record(self, change, alarm, operator):
        # The other services are not run, so their silence means nothing.
        if change in ("raised", "worsened") and alarm.code != "service-dead":
            self._raised.append(alarm)
