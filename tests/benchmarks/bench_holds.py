"""The choice of holds, and 200 seeded cargoes on the demo bulk carrier. Times are CPU times."""

import time
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from keelwatch.bulk.choice import choose_holds
from keelwatch.bulk.form import write_steps
from keelwatch.bulk.plan import Plan
from keelwatch.bulk.planner import plan_holds
from keelwatch.stability import assess, read_condition
from tests.benchmarks import Figure, percentile
from tests.support.bulk import audit, carrier, seeded_order

CARGOES = 200


def measure():
    yield from _choice()
    yield from _cargoes()


def _choice():
    random, times_ms = Random(1), []
    for number in range(200):
        # Equal holds are the worst case: every set ties.
        capacities_t = {str(n): random.uniform(9e3, 12e3) if number % 2 else 1e4 for n in range(11)}
        cargo_t, started_s = (
            random.uniform(0.1, 1) * sum(capacities_t.values()),
            time.process_time(),
        )
        choose_holds(capacities_t, cargo_t)
        times_ms.append(1000 * (time.process_time() - started_s))
    yield Figure("Choice among 11 holds, median", median(times_ms), "ms", at_most=10)
    yield Figure("the same, p99", percentile(times_ms, 0.99), "ms", at_most=10)


def _cargoes():
    booklet, limits, arrival = carrier()
    plans, times_s, refused, unsequenced, wrong = [], [], 0, 0, 0
    for seed in range(CARGOES):
        order, started_s = seeded_order(seed), time.process_time()
        outcome = plan_holds(booklet, limits, arrival, order)
        if isinstance(outcome, Plan):
            times_s.append(time.process_time() - started_s)
            plans.append(outcome)
            wrong += not _passes(booklet, outcome)
        elif outcome.stows:
            unsequenced += 1
        else:
            refused += 1
            wrong += not _is_borne_out(outcome, order)
    yield Figure("Cargoes with a plan", len(plans), "")
    yield Figure("Cargoes refused, with the limit and the most", refused, "")
    yield Figure("Plans that fail a check, and refusals not borne out", wrong, "", at_most=0)
    share_pct = 100 * len(plans) / (len(plans) + unsequenced)
    yield Figure("Feasible departures that get a sequence", share_pct, "%", at_least=95)
    yield Figure("A whole plan, median", median(times_s), "s", at_most=3)
    yield Figure("the same, slowest", max(times_s), "s")
    yield Figure("Steps in a plan, median", median(len(plan.steps) for plan in plans), "")
    yield Figure("the same, most", max(len(plan.steps) for plan in plans), "")
    flat = sum(any("stern trim" in note for note in plan.notes) for plan in plans)
    yield Figure("Plans that strip a tank without the full stern trim", flat, "")


def _passes(booklet, plan):
    """Each step's file, read and judged as `keelwatch condition` does; and the moments between."""
    try:
        audit(plan)
    except AssertionError:
        return False
    with TemporaryDirectory() as folder:
        loadings = [read_condition(booklet, path) for path in write_steps(plan, Path(folder))]
    return all(assess(booklet, loading).verdict == "within limits" for loading in loadings)


def _is_borne_out(refusal, order):
    """It names a limit, and the most that it offers has a plan."""
    if not (refusal.most_t and "binding limit" in refusal.reason):
        return False
    cargo = order.parcels[0].model_copy(update={"mass_t": refusal.most_t})
    plan = plan_holds(*carrier(), order.model_copy(update={"parcels": (cargo,)}))
    return isinstance(plan, Plan) and _passes(carrier()[0], plan)
