"""Plays seeded voyages through the watch, and prints what it got wrong.

python -m tests.benchmarks.voyages --seeds 1000-1019 [--faults | --fault KIND] [--all]
"""

import argparse
import math
import time
from dataclasses import dataclass, field
from functools import cache
from random import Random

from keelwatch.ship import load_ship
from keelwatch_contracts.operation import ConfirmStop
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.voyage.desk import QUESTION
from keelwatch_sim.voyage.faults import KINDS, after_sailing, leak
from keelwatch_sim.voyage.simulation import Simulation
from keelwatch_sim.voyage.vessel import CARGO, SHIP_NAME, Stream
from tests.benchmarks.voyage_scoring import clock, hear, names_rightly, needless, tells_of
from tests.benchmarks.voyage_watch import Watch

PUMPING_STEP_S, RESTING_STEP_S = (6, 10), (50, 60)
# To save the processor, most polls are left out of a steady flow. Otherwise each step has one.
STEADY_POLL_S, SETTLED_S, NEARLY_DONE_S = 26, 45, 45
FOLLOW_S = 300  # after a fault's first alarm, the watch is heard for this long
LEAK_START_S = 4 * 3600


@cache
def ship():
    return load_ship(SHIPS / SHIP_NAME)


class Play:
    """A voyage in progress. While it has no watch, it runs many times as fast."""

    def __init__(self, seed, passage_s=None, tell=False):
        self.sim = Simulation(ship(), seed, passage_s, tell=self._tell if tell else lambda _: None)
        self.watch, self.heard, self._polls = None, [], Random(f"polls {seed}")
        self._tells = tell
        self._line_up, self._changed_s, self._polled_s = None, 0.0, 0.0

    def step(self):
        """Moves the ship on, and returns the warnings and alarms that a poll has raised."""
        sim = self.sim
        is_pumping = sim.vessel.is_pumping
        is_busy = is_pumping or any(each.code == QUESTION for each in sim.crew.desk.alarms)
        step_s = self._polls.uniform(*(PUMPING_STEP_S if is_busy else RESTING_STEP_S))
        sim.advance(step_s)
        since_s = sim.vessel.time_s - self._polled_s
        can_wait = self._is_steady() and is_pumping and not sim.crew.desk.orders
        if can_wait and since_s < STEADY_POLL_S:
            return []
        self._polled_s = sim.vessel.time_s
        if not self.watch:
            return []
        raised = self.watch.poll(since_s, sim.gauges.read(), sim.crew.desk)
        handling = ship().particulars.loading
        heard = [hear(each, sim, handling) for each in raised if each.priority != "caution"]
        self.heard += heard
        for each in heard if self._tells else ():
            print(f"    {each}")
        return heard

    def watch_from(self, phase):
        while self.sim.crew.phase != phase:
            self.step()
        desk = self.sim.crew.desk
        desk.orders = [each for each in desk.orders if not isinstance(each, ConfirmStop)]
        self.watch = Watch(ship())

    def _is_steady(self):
        vessel, targets_m3 = self.sim.vessel, self.sim.crew.targets_m3
        lines = [(dict(line.asked_m3_h), line.halted, line.drain_to) for line in vessel.lines]
        if (line_up := (lines, vessel.transfer)) != self._line_up:
            self._line_up, self._changed_s = line_up, vessel.time_s
        return vessel.time_s - self._changed_s > SETTLED_S and not any(
            abs(targets_m3.get(id, math.inf) - tank.volume_m3)
            < tank.piped_m3_h * NEARLY_DONE_S / 3600
            for id, tank in vessel.tanks.items()
        )

    def _tell(self, text):
        print(f"    {clock(self.sim.vessel.time_s)} ({text})")


@dataclass
class Outcome:
    """Of a voyage with a fault. Times are the ship's."""

    kind: str
    about: str
    start_s: float
    alarm_s: float = math.inf
    spill_s: float = math.inf
    lost_m3: float | None = None  # overboard, by the alarm or by the end
    alarms: list = field(default_factory=list)
    misnamed: list = field(default_factory=list)

    @property
    def is_missed(self):
        return self.alarm_s == math.inf

    @property
    def is_late(self):
        stop_s = ship().particulars.loading.stop_time_s
        return self.spill_s < math.inf and self.alarm_s > self.spill_s - stop_s


def faultless(seed, tell=False):
    """The needless alarms."""
    play = Play(seed, tell=tell)
    play.watch_from("loading")
    while not play.sim.is_over:
        play.step()
    return needless(play.heard, play.sim, ship().particulars.loading)


def faulted(seed, kind=None, tell=False):
    kind = kind or list(KINDS)[seed % len(KINDS)]
    play = Play(seed, tell=tell)
    return _play_fault(play, kind, KINDS[kind](play.sim, Random(f"fault {seed}")))


def finds_leak(seed, rate_m3_h, within_s):
    """Whether a loss overboard from a cargo tank at sea is alarmed so soon."""
    play = Play(seed, passage_s=LEAK_START_S + within_s + 3600)
    stream = Stream(CARGO[seed % len(CARGO)], None, rate_m3_h)
    fault = leak(play.sim, stream, after_sailing(play.sim, LEAK_START_S))
    return not _play_fault(play, "leak", fault, within_s).is_missed


def _play_fault(play, kind, fault, within_s=math.inf):
    sim, vessel = play.sim, play.sim.vessel
    play.watch_from(fault.phase)
    while not fault.is_due():
        if sim.crew.phase != fault.phase:
            raise RuntimeError(f"the fault {kind} was not due before {fault.phase} ended")
        play.step()
    fault.start()
    about = f"{'+'.join(fault.tanks)}, {fault.size}, {sim.gauges.outfit}"
    outcome = Outcome(kind, about, vessel.time_s)
    while sim.crew.phase == fault.phase and vessel.time_s < outcome.start_s + within_s:
        if outcome.is_missed and vessel.lost_m3 > 0:
            outcome.lost_m3 = vessel.lost_m3
        _score(play.step(), fault, sim, outcome)
        if vessel.time_s > outcome.alarm_s + FOLLOW_S:
            play.watch, sim.crew.desk.alarms = None, []  # only the time of the spill is still open
        if any(tank.spilled_m3 for tank in vessel.tanks.values()):
            outcome.spill_s = vessel.time_s
            break
    return outcome


def _score(heard, fault, sim, outcome):
    for each in heard:
        if tells_of(each, fault, sim):
            outcome.alarm_s = min(outcome.alarm_s, each.time_s)
        elif each.routine or each.code == QUESTION:
            continue
        outcome.alarms.append(each)
        if not names_rightly(each, fault):
            outcome.misnamed.append(each)


def _report_fault(seed, outcome):
    verdict = "MISSED" if outcome.is_missed else "LATE" if outcome.is_late else "found"
    line = f"{seed} {verdict} {outcome.kind} ({outcome.about}) from {clock(outcome.start_s)}"
    for name, time_s in (("alarm", outcome.alarm_s), ("spill", outcome.spill_s)):
        if time_s < math.inf:
            line += f", {name} after {time_s - outcome.start_s:.0f} s"
    print(line + (f", {outcome.lost_m3:.1f} m³ lost" if outcome.lost_m3 else ""))
    for each in outcome.alarms:
        if each in outcome.misnamed or verdict != "found":
            print(f"  {'misnamed' if each in outcome.misnamed else 'raised'} {each}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", required=True, help="such as 1000-1019, or 1003,1007")
    parser.add_argument("--faults", action="store_true", help="each seed has its own kind of fault")
    parser.add_argument("--fault", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--all", action="store_true", help="tell the story, with every alarm")
    options = parser.parse_args()
    ranges = [[int(end) for end in each.split("-")] for each in options.seeds.split(",")]
    for seed in (seed for ends in ranges for seed in range(ends[0], ends[-1] + 1)):
        if options.faults or options.fault:
            _report_fault(seed, faulted(seed, options.fault, options.all))
            continue
        began_s = time.process_time()
        found = faultless(seed, options.all)
        outfit, spent_s = Play(seed).sim.gauges.outfit, time.process_time() - began_s
        print(f"{seed} {len(found)} needless, {outfit}, {spent_s:.1f} s of processor")
        for each in found:
            print(f"  {each}")


if __name__ == "__main__":
    main()
