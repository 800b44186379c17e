"""200 seeded orders for the demo tanker, each audited; and small cases against a search.

Times are CPU times. The planner was tuned on seeds below 8000.
"""

import time
from statistics import median

from keelwatch.damage import load_damage_model
from keelwatch.tanker import Plan, plan_cargo
from tests.benchmarks import Figure, percentile
from tests.support.tanker import breaches_of, most_by_search, seeded_order, small_case, tanker

SEEDS, SMALL_SEEDS, DAMAGE_SEEDS = range(8000, 8200), range(8000, 8020), range(8000, 8004)


def measure():
    yield from orders(SEEDS)
    yield from small_cases(SMALL_SEEDS)
    yield from with_damage(DAMAGE_SEEDS)


def orders(seeds):
    times_s, three_s, broken, refused, unexplained = [], [], 0, 0, 0
    for seed in seeds:
        order, started_s = seeded_order(seed), time.process_time()
        plan = plan_cargo(*tanker(), order, damage=False)
        times_s.append(time.process_time() - started_s)
        if isinstance(plan, Plan):
            three_s += times_s[-1:] * (len(order.parcels) == 3)
            if found := breaches_of(plan):
                print(f"  seed {seed}: {found[0]}", flush=True)
                broken += 1
        else:
            refused += 1
            if not plan.most_t:
                print(f"  seed {seed}: {plan.reason}", flush=True)
                unexplained += 1
    yield Figure("Orders", len(seeds), "")
    yield Figure("Accepted plans that break a limit", broken, "", at_most=0)
    yield Figure("Orders refused", refused, "")
    yield Figure("Refusals that offer no quantity", unexplained, "")
    yield Figure("Three grades, with all sequences: median", median(three_s), "s", at_most=3)
    yield Figure("Any order: 95th percentile", percentile(times_s, 0.95), "s")
    yield Figure("Any order: longest", max(times_s), "s")


def small_cases(seeds):
    shares, refused = [], 0
    for order in map(small_case, seeds):
        if not (searched_t := most_by_search(order)):
            continue
        plan, (most, *others) = plan_cargo(*tanker(), order, damage=False), order.parcels
        is_sound = isinstance(plan, Plan) and not breaches_of(plan)
        shares.append(plan.parcels[0].mass_t / searched_t if is_sound else 0.0)
        exactly = most.model_copy(update={"most": False, "mass_t": int(searched_t)})
        again = order.model_copy(update={"parcels": (exactly, *others)})
        refused += not isinstance(plan_cargo(*tanker(), again, damage=False), Plan)
    yield Figure("Small cases that the search can load", len(shares), "")
    yield Figure("The most, against the search: least", 100 * min(shares), "%", at_least=99.5)
    yield Figure("The search's most, refused as an order", refused, "", at_most=0)


def with_damage(seeds):
    model, broken, times_s = load_damage_model(tanker()[0]), 0, []
    for order in map(seeded_order, seeds):
        started_s = time.process_time()
        if isinstance(plan := plan_cargo(*tanker(), order, model), Plan):
            times_s.append(time.process_time() - started_s)
            broken += bool(breaches_of(plan, model=model))
    yield Figure("Plans with damage cases", len(times_s), "")
    yield Figure("Of those, plans that break a limit", broken, "", at_most=0)
    yield Figure("With damage cases: median", median(times_s), "s")
