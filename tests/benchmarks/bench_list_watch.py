"""The list watch on two roll models: false alarms, shifts, lurches, runaways and soft cargo.

The watch was tuned on sets 0, the default, and 21 of the seeds. `KEELWATCH_BENCH_SEEDS=N` takes
set N, which shares no sea, ship or side with any other set.
"""

import os
from collections import Counter
from statistics import median

import numpy as np

from keelwatch.liquefaction.tiers import reached, tiers
from tests.benchmarks import Figure, percentile
from tests.support.list_rig import condition, first_alarms
from tests.support.seaway import PER_S, voyages
from tests.support.soft_cargo import soft_voyages

SEED = 1000 * int(os.environ.get("KEELWATCH_BENCH_SEEDS", "0"))  # the first of the set
TIERS = tiers(None)
LIMIT_DEG = TIERS.emergency_deg
BATCH = 50
QUIET_S = 600  # before the cargo moves


def measure():
    yield from soft_cargo("Thick ore", creep_s=(10, 40), seed=SEED + 401)
    yield from soft_cargo("Thin ore", creep_s=(5, 20), seed=SEED + 400)
    yield from quiet_hours(batches=10, hours=2)
    yield from shifts(batches=4)
    yield from lurches(batches=6)
    yield from runaways()


def first_s(estimates, tier):
    """The list alarms have no on-delay, so one second at a tier raises it."""
    return next((t for t, each in estimates if getattr(reached(each, TIERS), tier)), np.inf)


def soft_cargo(ore, creep_s, seed, count=30):
    """Each voyage is played to the whole watch twice: with its loading condition, and with none."""
    flooded = [each for each in soft_voyages(count, 2400, seed, creep_s) if each.floods_s]
    known, unknown = (
        [first_alarms(each.heels_deg, stability) for each in flooded]
        for stability in (condition(), None)
    )

    def leads_s(alarms, tier):
        return [v.floods_s - at.get(tier, np.inf) for v, at in zip(flooded, alarms, strict=True)]

    with_s, without_s = leads_s(known, "emergency"), leads_s(unknown, "emergency")
    later = sum(one < other for one, other in zip(with_s, without_s, strict=True))
    yield Figure(f"{ore}: voyages in which the ship floods, of {count}", len(flooded), "")
    yield Figure("Emergency before it floods: median", median(with_s), "s", at_least=140)
    yield Figure("The same: least", min(with_s), "s")
    yield Figure("The same with no loading condition: median", median(without_s), "s")
    yield Figure("Emergencies that are later for knowing the condition", later, "", at_most=0)
    yield Figure("Muster before it floods: median", median(leads_s(known, "muster")), "s")
    yield Figure("First warning before it floods: median", median(leads_s(known, "warning")), "s")
    shares = [
        at["time_left"] / (at["emergency"] - at["alarm"])
        for at in known
        if at.get("time_left") and at.get("emergency", 0) > at["alarm"]
    ]
    yield Figure("Time left, as given at the 5° alarm, over the true: median", median(shares), "×")


def quiet_hours(batches, hours):
    false, peak_deg = Counter(), 0.0
    upright = np.zeros((hours * 3600 * PER_S, 1))
    for batch in range(batches):
        for run in voyages(upright, BATCH, SEED + batch, bursts=True, turns=batch % 2):
            found = {reached(estimate, TIERS) for _, estimate in run.estimates}
            false["warning"] += any(each.warning or each.alarm for each in found)
            false["muster"] += any(each.muster for each in found)
            false["emergency"] += any(each.emergency for each in found)
            peak_deg = max(peak_deg, np.abs(run.heels_deg).max())
    yield Figure("Hours with no cargo shift", batches * BATCH * hours, "h", at_least=1000)
    yield Figure("Greatest good reading in them", peak_deg, "deg", at_least=20)
    yield Figure("Passages with a false emergency", false["emergency"], "", at_most=0)
    yield Figure("Passages with a false muster", false["muster"], "", at_most=0)
    yield Figure("Passages with a false warning or 5° alarm", false["warning"], "", at_most=2)


def shifts(batches):
    """Rates are spread evenly on a log scale. Each batch runs until its slowest is past 6°."""
    rates_deg_min, caught = np.geomspace(1 / 60, 2, batches * BATCH), []
    for batch, rates in enumerate(np.split(rates_deg_min, batches)):
        moving_min = np.arange(int(QUIET_S + 60 * 6 / rates[0]) * PER_S) / PER_S / 60 - QUIET_S / 60
        sides = np.random.default_rng(SEED + batch).choice([-1, 1], BATCH)
        lists_deg = np.clip(np.outer(moving_min, rates), 0, 25) * sides
        runs = voyages(lists_deg, BATCH, SEED + 100 + batch, bursts=True)
        for rate, run in zip(rates, runs, strict=True):
            time_s = next((t for t, each in run.estimates if any(reached(each, TIERS))), 0)
            if time_s > QUIET_S:
                caught.append((rate, rate * (time_s - QUIET_S) / 60))
    slow_deg = [list_deg for rate, list_deg in caught if rate <= 0.5]
    yield Figure("Cargo shifts caught, of 200", len(caught), "", at_least=200)
    yield Figure("List when caught, up to 0.5° a minute: worst", max(slow_deg), "deg", at_most=3.5)
    yield Figure("List when caught, up to 0.5° a minute: median", median(slow_deg), "deg")
    yield Figure("List when caught, up to 2° a minute: worst", max(d for _, d in caught), "deg")


def lurch_deg(list_deg):
    """The cargo goes over in 3 s."""
    share = np.clip((np.arange((QUIET_S + 200) * PER_S) / PER_S - QUIET_S) / 3, 0, 1)
    return list_deg * np.sin(np.pi / 2 * share)[:, None] ** 2


def lurches(batches):
    """To a list a third beyond the emergency angle."""
    musters, emergencies = [], []
    for batch in range(batches):
        for run in voyages(lurch_deg(4 / 3 * LIMIT_DEG), BATCH, SEED + 200 + batch):
            # Long waves make the ship roll more slowly than it would by itself.
            before_deg = run.heels_deg[: QUIET_S * PER_S : PER_S]
            crossings = np.count_nonzero(np.diff(before_deg > before_deg.mean()))
            roll_s = max(run.passage.natural_period_s, 2 * QUIET_S / crossings)
            after = [(t, each) for t, each in run.estimates if t > QUIET_S]
            musters.append((first_s(after, "muster") - QUIET_S) / roll_s)
            emergencies.append((first_s(after, "emergency") - QUIET_S) / roll_s)
    yield Figure("From a lurch to 20° to the muster: median", median(musters), "rolls", at_most=1)
    yield Figure("The same: 95th percentile", percentile(musters, 0.95), "rolls")
    yield Figure("The same: worst", max(musters), "rolls")
    yield Figure("From that lurch to the emergency: median", median(emergencies), "rolls")
    yield Figure("The same: worst", max(emergencies), "rolls", at_most=3)
    late = sum(each > 3 for each in emergencies)
    yield Figure(f"Emergencies later than three rolls, of {len(emergencies)}", late, "")
    short = voyages(lurch_deg(0.8 * LIMIT_DEG), 2 * BATCH, SEED + 250)
    early = sum(first_s(run.estimates, "emergency") < np.inf for run in short)
    yield Figure("Lurches to 12° that raise it too, of 100", early, "")


def runaways():
    """Between a shift and a lurch: 3° to 30° a minute, through the emergency angle or to 12°."""
    rates_deg_s = np.geomspace(3, 30, BATCH) / 60
    moving_s = np.arange((QUIET_S + 650) * PER_S) / PER_S - QUIET_S
    lists_deg = np.outer(moving_s, rates_deg_s)
    through = voyages(np.clip(lists_deg, 0, 2 * LIMIT_DEG), BATCH, SEED + 300)
    lags_s = []
    for rate_deg_s, run in zip(rates_deg_s, through, strict=True):
        due_s = QUIET_S + (LIMIT_DEG - run.passage.wind_heel_deg) / rate_deg_s
        lags_s.append(first_s(run.estimates, "emergency") - due_s)
    yield Figure("From a runaway past 15° to the emergency: median of 50", median(lags_s), "s")
    yield Figure("The same: worst", max(lags_s), "s")
    short = voyages(np.clip(lists_deg, 0, 0.8 * LIMIT_DEG), BATCH, SEED + 301)
    early = sum(first_s(run.estimates, "emergency") < np.inf for run in short)
    yield Figure("Runaways that stop at 12° and raise it too, of 50", early, "")
