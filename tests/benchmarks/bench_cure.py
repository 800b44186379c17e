"""A crew that follows the cure two minutes late: in 50 seeded bad orders, and in the demo.

Times are CPU times. The cure was tuned on seeds below 100.
"""

from collections import Counter
from itertools import pairwise
from statistics import median

from keelwatch.stability import assess
from tests.benchmarks import Figure
from tests.services.stability_forecast.rig import CuredDemo
from tests.support.bad_orders import followed, seeded_order

SEEDS = range(7000, 7050)


def measure():
    count, first_s, every_s = Counter(), [], []
    for seed in SEEDS:
        after = ("reading", "time limit")[seed % 2]
        failures, crew, shown, times_s = followed(seeded_order(seed), after, seed, minutes=75)
        if failures:
            print(f"    seed {seed} exceeds {', '.join(failures)}", flush=True)
        count["exceeded"] += bool(failures)
        count["stopped"] += any(cure.action == "stop" for cure in crew.followed)
        count["followed"] += len(crew.followed)
        count["orders"] += sum(len(cure.orders) for cure in crew.followed)
        texts = [cure and [order.text for order in cure.orders] for cure in shown]
        count["changed"] += sum(bool(a and b and a != b) for a, b in pairwise(texts))
        first_s += times_s[:1]
        every_s += times_s
    yield Figure("Bad orders in which a limit is exceeded", count["exceeded"], "", at_most=0)
    yield Figure("Bad orders in which the cure was to stop", count["stopped"], "")
    yield Figure("Cures followed", count["followed"], "")
    yield Figure("Orders in a cure, mean", count["orders"] / count["followed"], "")
    yield Figure("Cures that gave way to another while on show", count["changed"], "")
    yield Figure("A new cure, median", median(first_s), "s", at_most=1)
    yield Figure("Any cure, slowest", max(every_s), "s", at_most=1)
    yield Figure("bad-loading-order, cured: most shear or bending", _demo(), "%", at_most=100)


def _demo():
    demo, most_pct = CuredDemo(), 0.0
    while demo.scenario.time_s < demo.scenario.duration_s:
        demo.run(30)
        truth = assess(demo.scenario.floating.booklet, demo.scenario.floating.loading)
        assert not truth.failures, truth.failures
        most_pct = max(most_pct, *(truth.criterion(code).value for code in ("shear", "bending")))
    return most_pct
