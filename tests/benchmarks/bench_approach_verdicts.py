"""A second ship under a late crew: how often it arrives and holds, and how well GO foretells it.

Nothing was tuned on the default seed. `KEELWATCH_BENCH_SEEDS=N` takes 300 other starts.
"""

import os
import time

import numpy as np

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.conning.reasons import lost_after_s
from tests.benchmarks import Figure, percentile
from tests.support.crew_trial import Fleet
from tests.support.crewed_sea import Sea

SEED = 9000 + int(os.environ.get("KEELWATCH_BENCH_SEEDS", "0"))
STARTS, VERDICT_AT_S, LONGEST_S = 300, 180, 9000
IN_TIME_S = 120  # a warning that the ship cannot be held


def measure():
    judged = []
    for by_rudder, name, target in ((False, "Helmsman", 95), (True, "Rudder advice", 85)):
        fleet = Fleet(Sea(STARTS, SEED, by_rudder)).sail(VERDICT_AT_S)
        snapshots = {fleet.sea.time_s: fleet.snapshot()}
        while fleet.sea.time_s < LONGEST_S and not fleet.has_ended:
            snapshots[fleet.sail(60).sea.time_s] = fleet.snapshot()
        for figure in (*_sailed(fleet, target), *_held(fleet, snapshots)):
            yield figure._replace(name=f"{name}: {figure.name}")
        # Each start is judged once: the even ones with a helmsman, the odd ones by rudder advice.
        for ship in range(by_rudder, STARTS, 2):
            began_s = time.process_time()
            verdict = fleet.predict(ship, snapshots[VERDICT_AT_S])[1]
            judged.append((verdict, fleet.sea.safe[ship], 1000 * (time.process_time() - began_s)))
    yield from _verdicts(*map(np.array, zip(*judged, strict=True)))


def _sailed(fleet, target):
    sea = fleet.sea
    yield Figure("arrive safely", 100 * sea.safe.mean(), "%", at_least=target)
    slight = np.abs(sea.weather.waves_m) <= 1
    yield Figure("the same, in waves of up to 1 m", 100 * sea.safe[slight].mean(), "%")
    yield Figure("touch a hazard", sea.touched.sum(), "", at_most=0)
    yield Figure("least water to a hazard", sea.clearance_m.min(), "m")
    yield Figure("abort, before or after arrival", fleet.aborted.sum(), "")
    yield Figure("starts to arrive, median", np.median(fleet.starts_to_arrive), "", at_most=8)
    yield Figure("starts with the holding, median", np.median(fleet.starts), "", at_most=8)
    yield Figure("starts with the holding, most", fleet.starts.max(), "", at_most=10)
    yield Figure("starts with an abort, most", sea.starts.max(), "", at_most=12)
    errors_s = np.abs(fleet.delay_on_line_s - sea.delay_s)
    yield Figure("error of the measured delay, 95th centile", percentile(errors_s, 0.95), "s")


def _held(fleet, snapshots):
    sea, times_s = fleet.sea, np.array(list(snapshots))
    arrived = np.isfinite(sea.arrived_s)
    stemming = arrived & (np.abs(sea.weather.current_m_s) >= KNOT_M_S)
    held = sea.held & ~fleet.aborted
    yield Figure("held for 15 min, in 1 kn or more", 100 * held[stemming].mean(), "%", at_least=90)

    def warned(ship, time_s):
        snapshot = snapshots[times_s[times_s <= time_s].max()]
        return lost_after_s(fleet.predict(ship, snapshot)[0].holding) is not None

    lost = np.flatnonzero(arrived & np.isfinite(sea.left_s))
    yield Figure("went over 100 m off, in any current", len(lost), "")
    told = sum(warned(ship, sea.left_s[ship] - IN_TIME_S) for ship in lost)
    yield Figure("of those, warned 2 min before", told, "")
    some = np.flatnonzero(held)[:20]
    needless = sum(warned(ship, sea.arrived_s[ship] + 60) for ship in some)
    yield Figure("of 20 that were held, warned on arrival", needless, "")


def _verdicts(verdicts, safe, costs_ms):
    for verdict in ("go", "caution", "no-go"):
        yield Figure(f"{verdict.upper()}, and succeeded", (safe & (verdicts == verdict)).sum(), "")
        yield Figure(f"{verdict.upper()}, and failed", (~safe & (verdicts == verdict)).sum(), "")
    go = verdicts == "go"
    yield Figure("GO verdicts that failed", 100 * (~safe[go]).mean(), "%", at_most=1)
    yield Figure("Successes that were given GO", 100 * go[safe].mean(), "%", at_least=70)
    yield Figure("One advice with its prediction, median CPU", percentile(costs_ms, 0.5), "ms")
    yield Figure("One advice with its prediction, 99th centile", percentile(costs_ms, 0.99), "ms")
    yield Figure("One advice with its prediction, worst CPU", max(costs_ms), "ms", at_most=250)
