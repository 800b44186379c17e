"""Ships rolling in an irregular sea and a gusting wind. It shares no code with the list watch.

    φ'' + 2 ζ ω φ' + q |φ'| φ' + ω² (sin φ − sin φ₀) = ω² α

α is the wave slope, from a JONSWAP spectrum, and φ₀ is the heel at which wind and cargo would
leave the ship in still water. A pendulum at a height h above the roll axis reads φ − h φ'' / g.
Many passages are stepped together: each array has a column for each.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

STEP_S = 0.1
_QUADRATIC_DAMPING = 0.25  # per radian
_GUSTINESS, _GUST_S = 0.15, 20.0  # a von Kármán spectrum
_PEAKEDNESS = 3.3
_GRAVITY_M_S2 = 9.81


class Passage(NamedTuple):
    natural_period_s: float
    wave_period_s: float  # at the spectrum's peak, as the ship meets the waves
    peak_roll_deg: float  # about the most that the waves alone make the ship roll
    damping: float = 0.06  # of critical
    wind_heel_deg: float = 0.0  # in the mean wind
    noise_deg: float = 0.1
    pendulum_m: float = 0.0  # above the roll axis; 0 also for an inclinometer with a gyro


class Record(NamedTuple):
    heel_deg: Floats  # as the inclinometer gives it, every `STEP_S`
    wind: Floats  # its speed, as a share of the mean


def simulate(passages: list[Passage], cargo_list_deg: Floats, seed: int) -> Record:
    """`cargo_list_deg` has a row for each step, and a column for each passage or one for all."""
    random, steps = np.random.default_rng(seed), len(cargo_list_deg)
    period_s, _, _, damping, wind_heel_deg, noise_deg, pendulum_m = np.array(passages).T
    frequencies = 2 * np.pi * np.fft.rfftfreq(steps, STEP_S)
    gusts = (1 + (frequencies * _GUST_S) ** 2) ** (-5 / 12) * (frequencies > 0)
    wind = np.column_stack([np.fft.irfft(_at_random(gusts, random), steps) for _ in passages])
    wind = 1 + _GUSTINESS * wind / wind.std(axis=0)
    slopes = np.column_stack([_wave_slope(p, frequencies, steps, random) for p in passages])
    rest = np.radians(cargo_list_deg + wind_heel_deg * wind**2)
    heel = roll(2 * np.pi / period_s, damping, slopes + np.sin(rest), rest[0])
    heel[1:-1] -= pendulum_m / _GRAVITY_M_S2 * np.diff(heel, 2, axis=0) / STEP_S**2
    noise = noise_deg * random.standard_normal(heel.shape)
    return Record((np.degrees(heel) + noise).round(2), wind)


def roll(omega: Floats, damping: Floats, forcing: Floats, start: Floats) -> Floats:
    """The heel in radians under a moment, given as a share of displacement × GM."""
    heels, heel, rate = np.empty_like(forcing), start.copy(), np.zeros_like(start)
    stiffness, kept = omega**2 * STEP_S, 1 - 2 * damping * omega * STEP_S
    for step, moment in enumerate(forcing):
        rate *= kept - _QUADRATIC_DAMPING * STEP_S * np.abs(rate)
        rate += stiffness * (moment - np.sin(heel))
        heel += STEP_S * rate
        heels[step] = heel
    return heels


def _wave_slope(
    passage: Passage, frequencies: Floats, steps: int, random: np.random.Generator
) -> Floats:
    """Scaled so that the linear response, with its damping at such rolls, has the wanted peak."""
    ratio = np.maximum(frequencies * passage.wave_period_s / (2 * np.pi), 0.05)
    width = np.where(ratio < 1, 0.07, 0.09)
    heights = ratio**-5 * np.exp(-1.25 * ratio**-4)
    heights *= _PEAKEDNESS ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
    # Slope goes as ω², and waves much shorter than the ship's beam cancel out across it.
    slope = _at_random(np.sqrt(heights) * ratio**2 * np.exp(-((ratio / 2.5) ** 2)), random)
    peak = np.radians(passage.peak_roll_deg)
    tuning = frequencies * passage.natural_period_s / (2 * np.pi)
    damping = passage.damping + _QUADRATIC_DAMPING * peak / 4
    response = np.fft.irfft(slope / (1 - tuning**2 + 2j * damping * tuning), steps)
    rising = np.minimum(np.arange(steps) * STEP_S / passage.natural_period_s, 1)
    return np.asarray(rising * np.fft.irfft(slope, steps) * peak / np.abs(response).max())


def _at_random(amplitudes: Floats, random: np.random.Generator) -> NDArray[np.complex128]:
    real, imaginary = random.standard_normal((2, len(amplitudes)))
    return np.asarray(amplitudes * (real + 1j * imaginary))
