"""One rule on a hand clock, with no delays and no alarm states: what does it find, and when?"""

from keelwatch_contracts.base import Quality
from keelwatch_contracts.operation import OPERATION, Operation, Statement
from keelwatch_contracts.readings import READINGS, SOURCES, ManualEntry, Reading, Readings, Sources
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, Tanks, TankState
from keelwatch_runtime.rule import Picture, Presence
from tests.support.clock import HandClock

PRESENT, UNSURE, GONE = Presence.PRESENT, Presence.DOUBTFUL, Presence.GONE
SILENT = None  # the rule says nothing, so the alarm stays as it is


def partly(message, /, **fields):
    """A message or a part of one, with only the fields that matter to the test."""
    assert fields.keys() <= message.model_fields.keys()
    return message.model_construct(**fields)


def tank(id="A", fill_pct=None, **fields):
    """The state of one of the barge's tanks of 2,000 m³."""
    volume_m3 = None if fill_pct is None else 20 * fill_pct
    usual = {"quality": Quality.GOOD, "capacity_m3": 2000, "volume_m3": volume_m3}
    return TankState(id=id, fill_pct=fill_pct, **usual | fields)


class Found:
    """The last finding for each code and subject. The subject may be left out if there is one."""

    def __init__(self, findings):
        self.findings = {(each.code, each.subject): each for each in findings}

    def finding(self, code, subject=None):
        matches = [f for (c, s), f in self.findings.items() if c == code and subject in (None, s)]
        assert len(matches) < 2, matches
        return matches[0] if matches else None

    def __call__(self, code, subject=None):
        finding = self.finding(code, subject)
        return finding and finding.verdict

    def text(self, code, subject=None):
        return self.finding(code, subject).text

    def extent(self, code, subject=None):
        return self.finding(code, subject).extent


class Bench:
    def __init__(self, rule, ship, **settings):
        self.clock = HandClock()
        self._picture = Picture(ship, self.clock, {rule: rule.settings_model(**settings)})
        self._rule = rule(ship, self._picture)

    def hear(self, topic, message):
        for tracker in self._picture.trackers.get(topic, {}).values():
            tracker.add(message)
        handlers = [handler for heard, handler in self._rule.handlers if heard == topic]
        return Found(finding for handler in handlers for finding in handler(message))

    def standing(self, alarms):
        self._picture.alarms = alarms
        return self

    def after(self, seconds):
        self.clock.advance(seconds)
        return self

    def each_second(self):
        return Found(self._rule.each_second())

    def read(self, values, source="gauging"):
        readings = tuple(Reading(signal=name, value=value) for name, value in values.items())
        keys = {"source": source, "valid_for_s": 5, "sampled_s": self.clock.monotonic_s()}
        return self.hear(READINGS, Readings(time=self.clock.now(), readings=readings, **keys))

    def by_hand(self, signal, value, gauged, age_s=0):
        """A reading that was entered beside an instrument, and stands for 10 minutes."""
        keys = {"value": value, "gauged": {signal: gauged}, "age_s": age_s, "valid_for_s": 600}
        self.hear(SOURCES, partly(Sources, entries=(partly(ManualEntry, signal=signal, **keys),)))
        return self

    def tanks(self, *states):
        return self.hear(TANKS, partly(Tanks, valid_for_s=5, trim_m=0, heel_deg=0, tanks=states))

    def doing(self, *seen, at_sea=False, said=(), **fields):
        words = tuple(partly(Statement, activity=each) for each in said)
        keys = {"seen": seen, "said": words, "at_sea": at_sea, "cargo_worked": False} | fields
        self.hear(OPERATION, partly(Operation, valid_for_s=1e9, **keys))
        return self

    def plan(self, *tanks):
        self.hear(PLAN, partly(CargoPlan, time=self.clock.now(), tanks=tanks))
        return self
