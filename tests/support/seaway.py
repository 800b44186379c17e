"""Seeded passages from the roll simulator, played to the list watch."""

import numpy as np

from keelwatch.liquefaction.causes import list_from_wind_deg
from keelwatch.liquefaction.heel import HeelFilter
from keelwatch_sim.rolling import STEP_S, Passage, simulate

PER_S = round(1 / STEP_S)


def passages(count, random):
    """Every other ship has an anemometer. Those without heel less to the wind."""
    return [
        Passage(
            natural_period_s=random.uniform(8, 25),
            wave_period_s=random.uniform(6, 20),
            peak_roll_deg=20 if number % 3 == 0 else random.uniform(2, 20),
            damping=random.uniform(0.03, 0.12),
            wind_heel_deg=random.uniform(-1, 1) * (2.5 if number % 2 else 1.0),
            noise_deg=random.uniform(0.02, 0.3),
        )
        for number in range(count)
    ]


def voyages(cargo_list_deg, count, seed):
    """For each passage: itself, its heel, and the watch's estimate at each second."""
    random = np.random.default_rng(seed)
    some = passages(count, random)
    record = simulate(some, cargo_list_deg, seed)
    for number, passage in enumerate(some):
        heels_deg, speeds_m_s = record.heel_deg[:, number], 26 * record.wind[::PER_S, number]
        speeds_m_s = speeds_m_s * random.normal(1, 0.05, len(speeds_m_s))
        # The booklet's windage is a quarter out, at worst.
        lever_m = np.tan(np.radians(passage.wind_heel_deg)) * random.uniform(0.75, 1.25)
        lever_m = float(lever_m) if number % 2 else 0.0
        yield passage, heels_deg, _estimates(heels_deg.tolist(), speeds_m_s.tolist(), lever_m)


def _estimates(heels_deg, speeds_m_s, lever_m):
    watch = HeelFilter()
    for second, speed_m_s in enumerate(speeds_m_s):
        if lever_m:
            watch.from_wind_deg = list_from_wind_deg(lever_m, 1.0, speed_m_s, 270)
        for step in range(second * PER_S, (second + 1) * PER_S):
            watch.add(step / PER_S, heels_deg[step])
        if watch.estimate:
            yield second + 1, watch.estimate
