"""Runs the benchmarks that are named, or all, and prints figure, target and ratio."""

import importlib
import os
import sys
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
known = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(known)}")

missed = 0
for name in sys.argv[1:] or known:
    print(name, flush=True)
    try:
        for figure in importlib.import_module(f"tests.benchmarks.bench_{name}").measure():
            line = f"  {figure.name:<62}{figure.value:>10.4g} {figure.unit:<7}"
            target = figure.at_least if figure.at_most is None else figure.at_most
            if target is not None:
                most = figure.at_most is not None
                met = figure.value <= target if most else figure.value >= target
                ratio = f"{figure.value / target:.2f}×" if target else ""
                line += (
                    f"{'≤' if most else '≥'} {target:<7g}{ratio:>8}  {'met' if met else 'MISSED'}"
                )
                missed += not met
            print(line, flush=True)
    except pytest.skip.Exception as reason:
        print(f"  skipped: {reason}")
sys.exit(1 if missed else 0)
