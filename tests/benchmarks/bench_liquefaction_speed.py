"""What the critical angle and the list watch cost, in processor time and in memory."""

import time
import tracemalloc
from statistics import median

import numpy as np

from keelwatch.liquefaction.assessment import worst_case
from keelwatch.liquefaction.critical import Righting
from keelwatch.liquefaction.heel import HeelFilter
from keelwatch.liquefaction.holds import Holds
from keelwatch.stability import assess, read_condition
from keelwatch_contracts.readings import Reading, Readings
from keelwatch_sim.rolling import Passage, simulate
from tests.benchmarks import Figure
from tests.support.list_rig import ListRig, booklet, condition

HOUR = 36_000  # samples


def measure():
    yield Figure("θcr with seven holds liquid, median", critical_angle_ms(), "ms", at_most=2)
    hour_deg = simulate([Passage(14, 12, 15)], np.full((HOUR, 1), 4.0), 1).heel_deg[:, 0].tolist()
    began_s = time.process_time()
    replay(HeelFilter(), hour_deg, range(24))
    yield Figure("A day of heel at 10 Hz", time.process_time() - began_s, "s", at_most=10)
    tracemalloc.start()
    replay(watch := HeelFilter(), hour_deg, range(2))
    early_bytes = tracemalloc.get_traced_memory()[0]
    replay(watch, hour_deg, range(2, 24))
    grown_bytes = tracemalloc.get_traced_memory()[0] - early_bytes
    tracemalloc.stop()
    yield Figure("Memory after two hours", early_bytes / 1000, "kB")
    yield Figure("Its growth by the end of the day", grown_bytes / 1000, "kB", at_most=1)
    yield Figure("The service's work at 10 Hz, without the bus", service_pct(hour_deg), "% core")


def critical_angle_ms():
    loading = read_condition(booklet(), "nickel-ore-departure")
    solid = assess(booklet(), loading)
    ship = Righting(solid.gz.heel_deg, solid.gz.gz_m, solid.displacement_t)
    holds, times_ms = Holds(booklet().ship), []
    for _ in range(200):
        began_s = time.process_time()
        worst_case(ship, holds.cargoes(loading), wet=loading.holds)
        times_ms.append(1000 * (time.process_time() - began_s))
    return median(times_ms)


def replay(watch, hour_deg, hours):
    for hour in hours:
        for step, heel_deg in enumerate(hour_deg, hour * HOUR):
            watch.add(step / 10, heel_deg)


def service_pct(hour_deg):
    rig = ListRig()
    watch, clock, stability = rig.watch, rig.clock, condition()
    began_s = time.process_time()
    for step, heel_deg in enumerate(hour_deg):
        readings = (Reading(signal="hull.heel", value=heel_deg),)
        watch.hear_readings(
            Readings(
                time=clock.now(), source="a", valid_for_s=5, sampled_s=step / 10, readings=readings
            )
        )
        if step % 20 == 0:
            watch.hear_stability(stability.model_copy())
        if step % 10 == 0:
            watch.state().model_dump_json()
        clock.advance(0.1)
    return 100 * (time.process_time() - began_s) / 3600
