"""liquefaction-watch and alarm-logic on a hand clock, with no bus."""

import math
from dataclasses import replace
from functools import cache
from unittest.mock import patch

from keelwatch.liquefaction.holds import Holds
from keelwatch.liquefaction.tiers import Tiers, reached
from keelwatch.live.liquefaction.watch import ListWatch
from keelwatch.live.stability.messages import condition_part
from keelwatch.ship import load_ship
from keelwatch.stability import Liquid, assess, load_booklet, read_condition
from keelwatch_contracts.liquefaction import LIQUEFACTION, MarkHolds, WatchMemory
from keelwatch_contracts.readings import ManualEntry, Reading, Readings, Sources
from keelwatch_contracts.stability import HoldContents, Stability, TankContents
from keelwatch_services.alarm_logic.runner import RuleRunner
from keelwatch_sim.catalogue import SHIPS
from tests.support.clock import HandClock


@cache
def booklet():
    return load_booklet(load_ship(SHIPS / "demo-bulk-carrier"))


@cache
def _holds():
    return Holds(booklet().ship)


@cache
def condition(name="nickel-ore-departure", mode="sea", source="measured", **ballast_t):
    """As stability-forecast would publish it. The topside tanks of hold 4 have `source`."""
    loading = read_condition(booklet(), name)
    ballast = {id: Liquid(ballast_t.get(id, 0.0), 1.025) for id in ("T4P", "T4S", *ballast_t)}
    loading = replace(loading, tanks={**loading.tanks, **ballast})
    return Stability(
        time=HandClock().now(),
        valid_for_s=10,
        settled=True,
        quality="good",
        verdict="within limits",
        mode=mode,
        water_density_t_m3=1.025,
        tanks=[
            TankContents(id=id, source=source if id in ballast else "measured", **tank._asdict())
            for id, tank in loading.tanks.items()
        ],
        holds=[
            HoldContents(id=id, source="entered", **hold._asdict())
            for id, hold in loading.holds.items()
        ],
        now=condition_part(assess(booklet(), loading), True),
    )


def rolling(list_deg=0.0, amplitude_deg=5.0, period_s=12.0):
    def heel_deg(time_s):
        mean_deg = list_deg(time_s) if callable(list_deg) else list_deg
        return mean_deg + amplitude_deg * math.sin(2 * math.pi * time_s / period_s)

    return heel_deg


def first_alarms(heels_deg, stability):
    """The second at which the watch first reaches each tier, and the time left at the alarm."""
    rig, found = ListRig(), {}
    for time_s, heel_deg in enumerate(heels_deg.tolist()):
        if stability and time_s % 5 == 0:
            rig.watch.hear_stability(stability)
        rig.read({"hull.heel": heel_deg})
        if (state := rig.watch.state()).listing:
            now = reached(state.listing, Tiers(**state.tiers.model_dump()))
            found = {tier: time_s for tier, is_on in now._asdict().items() if is_on} | found
            if now.alarm:
                found.setdefault("time_left", state.listing.time_to_limit_s)
            if now.emergency:
                break
        rig.clock.advance(1)
    return found


class ListRig:
    """Set `stability`, `operation` and `signals` to what goes on being heard."""

    def __init__(self, stability=None, ship=None):
        self.ship, self.stability, self.signals = ship or booklet().ship, stability, {}
        self.operation = None
        self.clock, self.time_s, self.raised = HandClock(), 0, []
        self.watch = self._new_watch()
        self._runner = RuleRunner(self.ship, self.clock, self._record)
        self.alarm_states = self._runner.states

    def run(self, seconds, heel=None):
        for _ in range(seconds):
            if self.operation:
                self.watch.hear_operation(self.operation)
            if self.stability and self.time_s % 5 == 0:
                self.watch.hear_stability(self.stability)
            self.read(self.signals | ({"hull.heel": heel(self.time_s)} if heel else {}))
            self.clock.advance(1)
            self.time_s += 1
            if self.time_s % 2 == 0:
                self.state = self.watch.state()
                self._runner.hear(LIQUEFACTION, self.state)
                self.alarm_states.tick()
        return self.raised

    def read(self, values, source="bridge", valid_for_s=5):
        message = Readings(
            time=self.clock.now(),
            source=source,
            valid_for_s=valid_for_s,
            sampled_s=self.clock.monotonic_s(),
            readings=[Reading(signal=name, value=value) for name, value in values.items()],
        )
        self.watch.hear_readings(message)

    def enter_beside_instrument(self, heel_deg):
        """sensor-ingest then sends no reading, and lists the entry as superseded."""
        now = self.clock.now()
        entry = ManualEntry(
            signal="hull.heel",
            value=heel_deg,
            operator="mate",
            entered=now,
            valid_for_s=3600,
            superseded=True,
        )
        self.watch.hear_sources(Sources(time=now, sources=(), entries=(entry,)))

    def mark(self, **changes):
        order = MarkHolds(time=self.clock.now(), operator="mate", **changes)
        self.watch.water.holds = self.watch.water.marked(order)

    def restart(self):
        stored = self.watch.memory().model_dump_json()
        self.watch = self._new_watch()
        self.watch.recall(WatchMemory.model_validate_json(stored))

    def alarm(self, code, subject="ship"):
        return self.alarm_states.alarms[code, subject]

    def reset(self, code):
        self.alarm_states.acknowledge((code, "ship"), "mate")
        self.alarm_states.reset((code, "ship"), "mate")

    def _new_watch(self):
        """Reading the demo ship's tables again would take longer than most tests do."""
        if self.ship is not booklet().ship:
            return ListWatch(self.ship, self.clock)
        with (
            patch("keelwatch.live.liquefaction.causes.load_booklet", return_value=booklet()),
            patch("keelwatch.live.liquefaction.condition.Holds", return_value=_holds()),
        ):
            return ListWatch(self.ship, self.clock)

    def _record(self, change, alarm, operator):
        if change == "raised":
            self.raised.append(alarm.code)
