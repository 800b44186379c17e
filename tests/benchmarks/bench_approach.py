"""Approach guidance: accuracy, success on the grid, and speed."""

import math
import time
from importlib.util import find_spec

import numpy as np

from tests.benchmarks import Figure
from tests.support.approach_trial import grid, paper_starts, pursuit_errors
from tests.support.kvlcc2 import PUBLISHED
from tests.support.sea_trials import turning_circles, zigzag_overshoots_deg

_RUDDERS_DEG = np.concatenate([np.linspace(-35, -15, 100), np.linspace(15, 35, 100)])
_ACCURACY = 0.001  # of advance and diameter, against each program's own converged answer


def measure():
    yield Figure("Ideal pursuit, worst error", 100 * max(pursuit_errors()), "%", at_most=0.1)
    for number, heading_rad in enumerate(paper_starts().heading_rad, 1):
        yield Figure(f"Paper's start {number}, final heading", math.degrees(heading_rad) % 360, "°")
    yield from _kvlcc2()
    yield from _grids()
    if find_spec("shipmmg"):
        yield from _against_shipmmg()
    else:
        print("  skipped the comparison with shipmmg, which is not installed")


def _kvlcc2():
    for name, case in PUBLISHED.items():
        model, speed_m_s, zigzags = case["model"], case["speed_m_s"], case["zigzags"]
        turns = np.array(turning_circles(model, speed_m_s, np.array([35.0, -35.0])))
        error = np.abs(turns / model.length_m / case["turns"] - 1).max()
        yield Figure(f"KVLCC2 {name}, turning circles, worst", 100 * error, "%", at_most=5)
        ours = zigzag_overshoots_deg(model, speed_m_s, np.array(list(zigzags), float))
        pairs = zip(ours, zigzags.values(), strict=True)
        error = max(np.abs(found[: len(known)] - known).max() for found, known in pairs)
        yield Figure(f"KVLCC2 {name}, overshoots, worst", error, "°", at_most=2)


def _grids():
    began_s = time.process_time()
    counts = [grid("line").succeeded(0.3).sum()]
    yield Figure("108 starts, CPU", time.process_time() - began_s, "s", at_most=10)
    counts += [grid("line", set_deg).succeeded(0.3).sum() for set_deg in (47, 101, 180, 263, 344)]
    yield Figure("Calm, line, worst of 6 sets of current", min(counts), "of 108", at_least=106)
    count = grid("line", current_kn=2).succeeded(0.3).sum()
    yield Figure("Calm, line, at 3, 4 and 6 kn in 2 kn of current", count, "of 108", at_least=106)
    yield Figure("Calm, pursuit, at any speed", grid("pursuit").succeeded(9).sum(), "of 108")
    for wind_m_s in (5, 10, 15):
        for from_deg, side in ((180, "ahead"), (270, "abeam"), (0, "astern")):
            name = f"Wind {wind_m_s} m/s {side}"
            line, pursuit = (grid(law, 0, wind_m_s, from_deg) for law in ("line", "pursuit"))
            yield Figure(f"{name}, line at 0.3 m/s", line.succeeded(0.3).sum(), "of 108")
            yield Figure(f"{name}, line at 0.5 m/s", line.succeeded(0.5).sum(), "of 108")
            yield Figure(f"{name}, pursuit at any speed", pursuit.succeeded(9).sum(), "of 108")


def _against_shipmmg():
    """Each runs to 180° of turn, at its loosest setting that is within `_ACCURACY`."""
    case = PUBLISHED["7 m model"]

    def ours(step):
        return np.array(turning_circles(case["model"], case["speed_m_s"], _RUDDERS_DEG, step))

    def theirs(tolerance):
        return np.array([_shipmmg_turn(case, each, tolerance) for each in _RUDDERS_DEG[::11]]).T

    ours_s = _cheapest_s(ours, 0.01, (0.2, 0.1, 0.05, 0.025))
    theirs_s = _cheapest_s(theirs, 1e-9, (1e-2, 1e-3, 1e-4, 1e-5, 1e-6))
    yield Figure("A turning circle in a batch of 200, CPU", 1000 * ours_s, "ms")
    yield Figure("The same with shipmmg", 1000 * theirs_s, "ms")
    yield Figure("Speed against shipmmg", theirs_s / ours_s, "×", at_least=5)


def _cheapest_s(run, finest, settings):
    exact = run(finest)
    for setting in settings:
        began_s = time.process_time()
        found = run(setting)
        if np.abs(found / exact - 1).max() <= _ACCURACY:
            return (time.process_time() - began_s) / found.shape[1]
    raise AssertionError("no setting is accurate enough")


def _shipmmg_turn(case, rudder_deg, tolerance):
    from shipmmg.mmg_3dof import Mmg3DofBasicParams, Mmg3DofManeuveringParams, simulate_mmg_3dof

    mass_kg, unit_kg = 1025 * 3.27, 0.5 * 1025 * 7**2 * 0.46
    hull = Mmg3DofBasicParams(
        *(7, 1.27, 0.46, 0.25, 0.216, mass_kg, mass_kg * 1.75**2, 0.0539, 0.216 / 0.345),
        *(0.022 * unit_kg, 0.223 * unit_kg, 0.011 * unit_kg * 7**2, 2.747, 1.09, 0.387, -3.5),
        *(0.312, -0.464 * 7, 0.395, 0.64, -0.71, 0.5, 0.22, 0.4, -0.48),
    )
    forces = Mmg3DofManeuveringParams(
        *(0.2931, -0.2753, -0.1385, 0.0175, -0.04, 0.002, 0.011, 0.771),
        *(
            -0.315,
            0.083,
            -1.607,
            0.379,
            -0.391,
            0.008,
            -0.137,
            -0.049,
            -0.03,
            -0.294,
            0.055,
            -0.013,
        ),
    )
    time_s = np.linspace(0, 150, 301)
    most_rad = case["model"].gear.rate_rad_s * time_s
    rudder_rad = np.clip(math.radians(rudder_deg), -most_rad, most_rad)
    marks = [lambda _, state, turn=turn: abs(state[5]) - turn for turn in (math.pi / 2, math.pi)]
    marks[1].terminal = True
    options = {"u0": case["speed_m_s"], "events": marks, "rtol": tolerance, "atol": tolerance / 1e3}
    run = simulate_mmg_3dof(hull, forces, time_s, rudder_rad, np.full(301, 10.8), **options)
    return run.y_events[0][0][3], abs(run.y_events[1][0][4])
