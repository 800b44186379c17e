"""How well GO foretells a safe approach, and what one advice costs.

The default is set 0 of the seeds, which was in view while the verdict was written.
`KEELWATCH_BENCH_SEEDS=N` takes set N: 500 other starts, ships and weathers.
"""

import os
import time

import numpy as np

from tests.benchmarks import Figure, percentile
from tests.support.approach_trial import Trial

SEED = 2026 + int(os.environ.get("KEELWATCH_BENCH_SEEDS", "0"))


def measure():
    trial, verdicts, costs_ms = Trial(500, SEED), [], []
    for number in range(trial.count):
        began_s = time.process_time()
        verdicts.append(trial.verdict(number))
        costs_ms.append(1000 * (time.process_time() - began_s))
    safe, verdicts = trial.sail().succeeded(), np.array(verdicts)
    for verdict in ("go", "caution", "no-go"):
        yield Figure(f"{verdict.upper()}, and succeeded", (safe & (verdicts == verdict)).sum(), "")
        yield Figure(f"{verdict.upper()}, and failed", (~safe & (verdicts == verdict)).sum(), "")
    go = verdicts == "go"
    yield Figure("GO verdicts that failed", 100 * (~safe[go]).mean(), "%", at_most=1)
    yield Figure("Successes that were given GO", 100 * go[safe].mean(), "%", at_least=70)
    yield Figure("One advice with its prediction, median CPU", percentile(costs_ms, 0.5), "ms")
    yield Figure("One advice with its prediction, 99th centile", percentile(costs_ms, 0.99), "ms")
    yield Figure("One advice with its prediction, worst CPU", max(costs_ms), "ms", at_most=250)
