"""The list watch on the roll simulator: false alarms, cargo shifts, lurches and runaways.

The filter was tuned on set 0 of the seeds, which is the default. `KEELWATCH_BENCH_SEEDS=N` takes
set N, which shares no sea, ship or side with any other set.
"""

import os
from statistics import median

import numpy as np

from keelwatch.liquefaction.tiers import reached, tiers
from tests.benchmarks import Figure
from tests.support.seaway import PER_S, voyages

SEED = 1000 * int(os.environ.get("KEELWATCH_BENCH_SEEDS", "0"))  # the first of the set
LIMIT_DEG = 23.5
TIERS = tiers(LIMIT_DEG)
BATCH = 50
QUIET_S = 900  # before the cargo moves


def measure():
    yield from quiet_hours(batches=10, hours=2)
    yield from shifts(batches=4)
    yield from lurches(batches=10)
    yield from runaways()


def speaks(estimate):
    """The list alarms have no on-delay, so one such second raises one."""
    return any(reached(estimate, TIERS))


def quiet_hours(batches, hours):
    false = lurched = 0
    worst_deg = peak_deg = 0.0
    upright = np.zeros((hours * 3600 * PER_S, 1))
    for batch in range(batches):
        for _, heels_deg, estimates in voyages(upright, BATCH, SEED + batch):
            spoke = leapt = False
            for _, estimate in estimates:
                spoke, leapt = spoke or speaks(estimate), leapt or estimate.lurched
                worst_deg = max(worst_deg, abs(estimate.unexplained_deg) - estimate.doubt_deg)
            false, lurched = false + spoke, lurched + leapt
            peak_deg = max(peak_deg, np.abs(heels_deg).max())
    yield Figure("Hours with no cargo shift", batches * BATCH * hours, "h", at_least=1000)
    yield Figure("Greatest heel in them", peak_deg, "deg", at_least=20)
    yield Figure("Passages with a false list warning or alarm", false, "", at_most=0)
    yield Figure("Passages with a false lurch", lurched, "")
    yield Figure("Greatest unexplained list shown", worst_deg, "deg")


def shifts(batches):
    """Rates are spread evenly on a log scale. Each batch runs until its slowest is past 4°."""
    rates_deg_min, caught = np.geomspace(1 / 60, 2, batches * BATCH), []
    for batch, rates in enumerate(np.split(rates_deg_min, batches)):
        moving_min = np.arange(int(QUIET_S + 60 * 6 / rates[0]) * PER_S) / PER_S / 60 - QUIET_S / 60
        sides = np.random.default_rng(SEED + batch).choice([-1, 1], BATCH)
        lists_deg = np.clip(np.outer(moving_min, rates), 0, 25) * sides
        runs = voyages(lists_deg, BATCH, SEED + 100 + batch)
        for rate, (_, _, estimates) in zip(rates, runs, strict=True):
            time_s = next((t for t, estimate in estimates if speaks(estimate)), 0)
            if time_s > QUIET_S:
                caught.append((rate, rate * (time_s - QUIET_S) / 60))
    slow_deg = [list_deg for rate, list_deg in caught if rate <= 0.5]
    leads_min = [(LIMIT_DEG - list_deg) / rate for rate, list_deg in caught]
    yield Figure("Cargo shifts caught, of 200", len(caught), "", at_least=200)
    yield Figure("List when caught, up to 0.5° a minute: worst", max(slow_deg), "deg", at_most=3.5)
    yield Figure("List when caught, up to 0.5° a minute: median", median(slow_deg), "deg")
    yield Figure("List when caught, up to 2° a minute: worst", max(d for _, d in caught), "deg")
    yield Figure("Lead over θcr/2 = 23.5°: least", min(leads_min), "min")
    yield Figure("Lead over θcr/2 = 23.5°: median", median(leads_min), "min")


def lurches(batches):
    """The cargo goes over at once, to a list 15 % beyond θcr/2."""
    lists_deg = np.zeros(((QUIET_S + 200) * PER_S, 1))
    lists_deg[QUIET_S * PER_S :] = 1.15 * LIMIT_DEG
    rolls = []
    for batch in range(batches):
        for passage, heels_deg, estimates in voyages(lists_deg, BATCH, SEED + 200 + batch):
            times_s = (t for t, estimate in estimates if reached(estimate, TIERS).emergency)
            # Long waves make the ship roll more slowly than it would by itself.
            before_deg = heels_deg[: QUIET_S * PER_S : PER_S]
            crossings = np.count_nonzero(np.diff(before_deg > before_deg.mean()))
            period_s = max(passage.natural_period_s, 2 * QUIET_S / crossings)
            rolls.append((next(times_s, np.inf) - QUIET_S) / period_s)
    yield Figure("From a lurch to the emergency: median of 500", median(rolls), "rolls")
    yield Figure("From a lurch to the emergency: worst", max(rolls), "rolls", at_most=1)
    yield Figure("Lurches that took more than one roll", sum(each > 1 for each in rolls), "")
    lists_deg[QUIET_S * PER_S :] = 0.8 * LIMIT_DEG
    short = voyages(lists_deg, 2 * BATCH, SEED + 250)
    early = sum(any(reached(each, TIERS).emergency for _, each in run) for _, _, run in short)
    yield Figure("Lurches to 80 % of θcr/2 that raise it too, of 100", early, "")


def runaways():
    """Between a shift and a lurch: 3° to 30° a minute, through θcr/2 or to 85 % of it."""
    rates_deg_s = np.geomspace(3, 30, BATCH) / 60
    moving_s = np.arange((QUIET_S + 650) * PER_S) / PER_S - QUIET_S
    lists_deg = np.outer(moving_s, rates_deg_s)
    through = voyages(np.clip(lists_deg, 0, 1.4 * LIMIT_DEG), BATCH, SEED + 300)
    lags_s = []
    for rate_deg_s, (passage, _, estimates) in zip(rates_deg_s, through, strict=True):
        due_s = QUIET_S + (LIMIT_DEG - passage.wind_heel_deg) / rate_deg_s
        times_s = (t for t, estimate in estimates if reached(estimate, TIERS).emergency)
        lags_s.append(next(times_s, np.inf) - due_s)
    yield Figure("From a runaway past θcr/2 to the emergency: median of 50", median(lags_s), "s")
    yield Figure("From a runaway past θcr/2 to the emergency: worst", max(lags_s), "s")
    short = voyages(np.clip(lists_deg, 0, 0.85 * LIMIT_DEG), BATCH, SEED + 301)
    overshoots_deg = [
        max(estimate.mean_deg for _, estimate in estimates) - passage.wind_heel_deg
        for passage, _, estimates in short
    ]
    worst_deg = max(overshoots_deg) - 0.85 * LIMIT_DEG
    yield Figure("Overshoot of the mean list where a runaway stops: worst", worst_deg, "deg")
