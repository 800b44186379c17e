"""Whole voyages through the watch: needless alarms, faults missed, and the smallest leak found.

`KEELWATCH_BENCH_SEEDS=N` takes block N, of the seeds from 1000 N. Tune nothing on block 0, the
default. `KEELWATCH_VOYAGES` sets the count. docs/voyage-simulator.md has the model and the scoring.
"""

import math
import os
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from tests.benchmarks import Figure
from tests.benchmarks.voyages import faulted, faultless, finds_leak

SEED = 1000 * int(os.environ.get("KEELWATCH_BENCH_SEEDS", "0"))
VOYAGES = min(max(int(os.environ.get("KEELWATCH_VOYAGES", "200")), 2), 1000)
LEAKS_M3_H = [0.025 * 2 ** (step / 2) for step in range(24)]
LEAK_SEEDS = range(SEED, SEED + (3 if VOYAGES >= 100 else 1))


def measure():
    half = VOYAGES // 2
    with ProcessPoolExecutor(2) as pool:
        yield from quiet(list(pool.map(faultless, range(SEED, SEED + half))))
        yield from faults(list(pool.map(faulted, range(SEED + half, SEED + VOYAGES))))
        for name, within_s in (("an hour", 3600), ("a day", 86400)):
            rates = list(pool.map(smallest_leak_m3_h, LEAK_SEEDS, [within_s] * len(LEAK_SEEDS)))
            label = f"Smallest cargo leak found in {name} at sea: worst of {len(rates)}"
            yield Figure(label, max(rates), "m³/h")


def quiet(voyages):
    per_ten = 10 * sum(map(len, voyages)) / len(voyages)
    yield Figure(f"Needless alarms per ten faultless voyages, of {len(voyages)}", per_ten, "", 1)


def faults(outcomes):
    spills = [each for each in outcomes if each.spill_s < math.inf]
    yield Figure("Kinds of fault played", len({each.kind for each in outcomes}), "", at_least=15)
    late = sum(each.is_late for each in spills)
    yield Figure(f"Faults that would spill, not alarmed in time, of {len(spills)}", late, "", 0)
    missed = sum(each.is_missed for each in outcomes)
    yield Figure(f"Faults never alarmed, of {len(outcomes)}", missed, "")
    alarms = sum(len(each.alarms) for each in outcomes)
    right_pct = 100 * (alarms - sum(len(each.misnamed) for each in outcomes)) / max(alarms, 1)
    yield Figure(f"Fault alarms that name the right tank, of {alarms}", right_pct, "%", at_least=95)
    if lost_m3 := [each.lost_m3 for each in outcomes if each.lost_m3]:
        yield Figure(
            f"Lost overboard by the alarm: median of {len(lost_m3)}", median(lost_m3), "m³"
        )
        yield Figure("Lost overboard by the alarm: worst", max(lost_m3), "m³")


def smallest_leak_m3_h(seed, within_s):
    """By halving the ladder of rates. Infinite if not even the largest is found."""
    low, high = 0, len(LEAKS_M3_H)
    while low < high:
        middle = (low + high) // 2
        if finds_leak(seed, LEAKS_M3_H[middle], within_s):
            high = middle
        else:
            low = middle + 1
    return [*LEAKS_M3_H, math.inf][low]
