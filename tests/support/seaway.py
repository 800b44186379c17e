"""Seeded passages from the roll simulator, played to the list watch."""

from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.causes import list_from_wind_deg
from keelwatch.liquefaction.heel import HeelFilter
from keelwatch_sim.rolling import STEP_S, Passage, simulate

PER_S = round(1 / STEP_S)
_READINGS_A_SECOND = 1, 2, 1, 5, 1, 2, 10
_BURST_EVERY_S, _LONGEST_BURST_S = 600, 10
_TURN_S = 120


class Run(NamedTuple):
    passage: Passage
    heels_deg: np.ndarray  # at each step, with no bad readings
    estimates: object  # yields the time and the watch's estimate, each second


def passages(count, random):
    """Every other ship has an anemometer, and those without heel less to the wind.

    A third roll to 20°, a third have quartering seas, and two in five have a high pendulum.
    """
    ships = [
        Passage(
            natural_period_s=random.uniform(8, 25),
            wave_period_s=0.0,
            peak_roll_deg=0.0,
            damping=random.uniform(0.03, 0.12),
            wind_heel_deg=random.uniform(-1, 1) * (2.5 if number % 2 else 1.0),
            noise_deg=random.uniform(0.02, 0.3),
            pendulum_m=random.uniform(10, 30) if number % 5 < 2 else 0.0,
        )
        for number in range(count)
    ]
    return [_in_sea(ship, number % 3, random) for number, ship in enumerate(ships)]


def _in_sea(ship, kind, random):
    if kind == 2:  # the ship runs before the waves, and meets them seldom
        wave_period_s, peak_roll_deg = random.uniform(20, 60), random.uniform(3, 15)
    else:
        # No real wave is steep enough to roll a ship hard at much more than its own pace. A gyro
        # is tried with such rolling all the same, but a pendulum would read 60° from it.
        shortest_s = max(8, 0.75 * ship.natural_period_s) if ship.pendulum_m else 6
        wave_period_s = random.uniform(shortest_s, 20)
        peak_roll_deg = random.uniform(2, 20) if kind else 20
    return ship._replace(wave_period_s=wave_period_s, peak_roll_deg=peak_roll_deg)


def voyages(cargo_list_deg, count, seed, *, bursts=False, turns=False):
    """With `turns`, each ship alters course half way, into another kind of sea."""
    random = np.random.default_rng(seed)
    some = passages(count, random)
    record = simulate(some, cargo_list_deg, seed)
    all_heels_deg = record.heel_deg
    if turns:  # the same seed gives the same wind
        turned = [_in_sea(ship, random.integers(3), random) for ship in some]
        steps = np.arange(len(cargo_list_deg))[:, None]
        share = np.clip((steps - len(steps) / 2) / (_TURN_S * PER_S), 0, 1)
        after_deg = simulate(turned, cargo_list_deg, seed).heel_deg
        all_heels_deg = all_heels_deg + share * (after_deg - all_heels_deg)
    for number, passage in enumerate(some):
        heels_deg, speeds_m_s = all_heels_deg[:, number], 26 * record.wind[::PER_S, number]
        speeds_m_s = speeds_m_s * random.normal(1, 0.05, len(speeds_m_s))
        # The booklet's windage is a quarter out, at worst.
        lever_m = np.tan(np.radians(passage.wind_heel_deg)) * random.uniform(0.75, 1.25)
        lever_m = float(lever_m) if number % 2 else 0.0
        per_s = _READINGS_A_SECOND[number % len(_READINGS_A_SECOND)]
        read_deg = (_spoilt(heels_deg, random) if bursts else heels_deg)[:: PER_S // per_s]
        estimates = _estimates(read_deg.tolist(), per_s, speeds_m_s.tolist(), lever_m)
        yield Run(passage, heels_deg, estimates)


def _spoilt(heels_deg, random):
    """At random times: one wrong value, an offset, rubbish, zero, or no readings at all."""
    read_deg = heels_deg.copy()
    for start in random.integers(0, len(read_deg), len(read_deg) // (_BURST_EVERY_S * PER_S)):
        burst = read_deg[start : start + random.integers(1, _LONGEST_BURST_S * PER_S + 1)]
        wrong_deg = random.choice([-1, 1]) * random.uniform(10, 90)
        rubbish_deg = random.uniform(-90, 90, len(burst))
        burst[:] = (wrong_deg, burst + wrong_deg, rubbish_deg, 0.0, np.nan)[random.integers(5)]
    return np.clip(read_deg, -90, 90)


def _estimates(heels_deg, per_s, speeds_m_s, lever_m):
    watch = HeelFilter()
    for second, speed_m_s in enumerate(speeds_m_s):
        if lever_m:
            watch.from_wind_deg = list_from_wind_deg(lever_m, 1.0, speed_m_s, 270)
        for step in range(second * per_s, (second + 1) * per_s):
            if (heel_deg := heels_deg[step]) == heel_deg:
                watch.add(step / per_s, heel_deg)
        if watch.estimate:
            yield second + 1, watch.estimate
