"""The choice of holds, and 200 seeded orders over three ships. Times are CPU times.

The planner was tuned on seeds below 1000.
"""

import os
import time
from collections import Counter
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import pytest

from keelwatch.bulk.choice import choose_holds
from keelwatch.bulk.plan import Plan
from keelwatch.bulk.planner import plan_holds
from keelwatch.limits import LIMITS
from tests.benchmarks import Figure, percentile
from tests.support.bulk import breaches_of, carrier, with_limits
from tests.support.hold_orders import seeded_order
from tests.support.hold_search import can_load

SEEDS = range(5000, 5200)
_NAMED = {"capacity", "berth-depth", "tables", *(limit.code for limit in LIMITS)}
_RETRIED_EVERY = 3  # of the refusals: the most that it offers is planned, and given to the audit


def measure():
    yield from _choice()
    if not (reference := os.environ.get("KEELWATCH_REFERENCE_DATA")):
        pytest.skip("needs Sofia and the Handysize: set KEELWATCH_REFERENCE_DATA")
    with TemporaryDirectory() as folder:
        real = [with_limits(Path(reference), n, Path(folder, n)) for n in ("sofia", "handysize")]
        yield from _orders([carrier()[0], *real])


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


def _orders(ships):
    plans, plans_s, refusals_s, count = [], [], [], Counter()

    def note(seed, what, found):
        count[what] += bool(found)
        if found:
            print(f"    seed {seed}, {what}: {found}", flush=True)

    for seed in SEEDS:
        if plans_s and seed % 20 == 0:  # it takes twenty minutes
            print(f"    {len(plans)} plans and {len(refusals_s)} refusals so far", flush=True)
        booklet = ships[seed % len(ships)]
        (start, order), started_s = seeded_order(booklet, seed), time.process_time()
        outcome = plan_holds(booklet, booklet.hold_limits, start, order)
        took_s = time.process_time() - started_s
        if isinstance(outcome, Plan):
            plans.append(outcome)
            plans_s.append(took_s)
            note(seed, "broken", breaches_of(outcome, booklet))
            continue
        refusals_s.append(took_s)
        note(seed, "unnamed", outcome.limit not in _NAMED and outcome.reason)
        note(seed, "no sequence", outcome.stows and outcome.reason)
        # An order for the most is refused wrongly if even a little can be loaded.
        asked = _with_cargo(order, sum(p.mass_t or booklet.lightship.mass_t for p in order.parcels))
        note(
            seed, "loadable", can_load(booklet, start, asked.model_dump(), seed) and outcome.reason
        )
        if outcome.most_t and len(refusals_s) % _RETRIED_EVERY == 0:
            count["retried"] += 1
            most = plan_holds(
                booklet, booklet.hold_limits, start, _with_cargo(order, outcome.most_t)
            )
            note(
                seed, "most", breaches_of(most, booklet) if isinstance(most, Plan) else most.reason
            )
            less = _with_cargo(order, 0.99 * outcome.most_t).model_dump()
            count["found"] += can_load(booklet, start, less, seed)
    yield Figure("Orders with a plan", len(plans), "")
    yield Figure("Plans that break a limit, by the audit", count["broken"], "", at_most=0)
    yield Figure("Orders refused", len(refusals_s), "")
    yield Figure("Refusals that name no limit", count["unnamed"], "", at_most=0)
    yield Figure("Refusals for want of an order of pours", count["no sequence"], "")
    yield Figure("Refused orders that the audit can load", count["loadable"], "", at_most=0)
    yield Figure("Refusals tried again with the most that they offer", count["retried"], "")
    yield Figure("of those, with no sound plan", count["most"], "", at_most=0)
    yield Figure("of those, where the audit itself loads 99 % of it", count["found"], "")
    yield Figure("A whole plan, median", median(plans_s), "s", at_most=3)
    yield Figure("the same, slowest", max(plans_s), "s")
    yield Figure("A refusal, median", median(refusals_s), "s")
    yield Figure("the same, slowest", max(refusals_s), "s")
    yield Figure("Steps in a plan, median", median(len(plan.steps) for plan in plans), "")
    yield Figure("the same, most", max(len(plan.steps) for plan in plans), "")
    for name, words in (
        ("give up some of the margin on strength", "could not be kept"),
        ("change ballast on passage", "Change ballast on passage"),
        ("strip a tank without the full stern trim", "stern trim"),
    ):
        noted = sum(any(words in each for each in plan.notes) for plan in plans)
        yield Figure(f"Plans that {name}", noted, "")


def _with_cargo(order, total_t):
    """The same parcels, in the same proportions."""
    whole_t = sum(parcel.mass_t or 1 for parcel in order.parcels)
    parcels = tuple(
        parcel.model_copy(update={"mass_t": total_t * (parcel.mass_t or 1) / whole_t})
        for parcel in order.parcels
    )
    return order.model_copy(update={"parcels": parcels})
