"""The demo bulk carrier rolls while its nickel ore softens. Nothing tells it to list.

It imports nothing of Keelwatch but the place of the ship's data, and has no wedge, no critical
angle and no filter. With φ the heel, and β = φ − α the heel against a wave of slope α:

    φ'' = −2 ζ ω φ' − q |φ'| φ' + (g / k²) (wind + Σ cargo(s, β) − GZ(β))
    s'  = the part of β − s beyond ±ψ, over τ        each hold's surface creeps, as a Bingham mud
    ψ'  = −(ψ − ψ₀) |φ'| / W                         and each roll takes some of its strength

GZ is the condition's curve from the hull's mesh. A cargo's moment is counted cell by cell in its
hold. Many voyages are stepped together: each array has a row for each.
"""

import tomllib
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path as Outline

from keelwatch_sim.catalogue import SHIPS

PER_S = 5
_GRAVITY_M_S2 = 9.81
_CELL_M = 0.1
_SLOPES = np.radians(np.arange(0, 61, 2.0))
_WAVES = 60


class Voyage(NamedTuple):
    heels_deg: np.ndarray  # each second, until the ship floods or the time is up
    floods_s: int | None  # when an unprotected opening first goes under


def _read(name):
    return tomllib.loads((SHIPS / "demo-bulk-carrier" / name).read_text())


def cargo_shifts_m(section, area_m2):
    """How far the cargo's centre moves across and up at each slope. It fills the lowest cells."""
    corners = np.array(section)
    axes = (
        np.arange(low + _CELL_M / 2, high, _CELL_M)
        for low, high in zip(corners.min(axis=0), corners.max(axis=0), strict=True)
    )
    cells = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    cells, count = cells[Outline(corners).contains_points(cells)], round(area_m2 / _CELL_M**2)
    depths = (cells @ (-np.sin(slope), np.cos(slope)) for slope in _SLOPES[1:])
    centres = [cells[np.argpartition(depth, count)[:count]].mean(axis=0) for depth in depths]
    level = 0.0, np.sort(cells[:, 1])[:count].mean()
    return np.array([level, *centres]) - level


def _cargo_levers_m(condition):
    """By hold and slope, as complex numbers: across, and up."""
    levers_m = []
    for hold in _read("ship.toml")["holds"]:
        cargo, length_m = condition["holds"][hold["id"]], hold["x_fore_m"] - hold["x_aft_m"]
        area_m2 = cargo["mass_t"] * cargo["stowage_factor_m3_t"] / length_m
        share = cargo["mass_t"] / condition["approved"]["displacement_t"]
        levers_m.append(share * cargo_shifts_m(hold["shape"]["section"], area_m2) @ (1, 1j))
    return np.array(levers_m)


def _wave_slopes(random, count, seconds):
    """Sums of sines from a Bretschneider spectrum, for each step and voyage."""
    times_s, slopes = np.arange(seconds * PER_S) / PER_S, []
    for _ in range(count):
        ratios, peak = random.uniform(0.7, 1.8, _WAVES), 2 * np.pi / random.uniform(9, 18)
        sizes = np.sqrt(np.exp(-1.25 / ratios**4) / ratios)
        sizes *= np.radians(random.uniform(0.7, 1.6)) / np.sqrt(sizes @ sizes / 2)
        phases = np.outer(times_s, peak * ratios) + random.uniform(0, 2 * np.pi, _WAVES)
        slopes.append(np.sin(phases, dtype=np.float32) @ sizes * np.minimum(times_s / 60, 1))
    return np.array(slopes).T


def soft_voyages(count, seconds, seed, creep_s):
    """Each in its own sea and wind, with its own ore. `creep_s` is the range of τ."""
    random, condition = np.random.default_rng(seed), _read("conditions/nickel-ore-departure.toml")
    approved, levers_m = condition["approved"], _cargo_levers_m(condition)
    curve = [(0.0, 0.0), *((np.radians(at["heel_deg"]), at["gz_m"]) for at in approved["gz"])]
    angles, gz_m = np.array(curve).T
    holds = np.arange(len(levers_m))

    pull = _GRAVITY_M_S2 / random.uniform(11, 14, count) ** 2  # g / k²
    friction = 2 * random.uniform(0.05, 0.1, count) * np.sqrt(pull * approved["gm_m"])
    wind_m = random.uniform(-0.06, 0.06, count)
    slowness_s = random.uniform(*creep_s, (count, 1))
    work = random.uniform(3, 8, (count, 1)) * random.uniform(0.7, 1.3, (count, len(holds)))
    last_strength = np.radians(random.uniform(0, 1, (count, 1)))
    strength, surface = np.full(work.shape, np.radians(35)), np.zeros(work.shape)

    heel, rate, heels = np.zeros(count), np.zeros(count), []
    for wave in _wave_slopes(random, count, seconds):
        tilt = heel - wave
        place = np.minimum(np.abs(surface) / _SLOPES[1], len(_SLOPES) - 1.001)
        row, part = place.astype(int), place % 1
        shift_m = levers_m[holds, row] * (1 - part) + levers_m[holds, row + 1] * part
        across_m, up_m = (np.sign(surface) * shift_m.real).sum(axis=1), shift_m.imag.sum(axis=1)
        lever_m = wind_m + across_m * np.cos(tilt) + up_m * np.sin(tilt)
        lever_m -= np.sign(tilt) * np.interp(np.abs(tilt), angles, gz_m)
        rate += (pull * lever_m - (friction + 0.4 * np.abs(rate)) * rate) / PER_S
        heel = np.clip(heel + rate / PER_S, -angles[-1], angles[-1])
        load = tilt[:, None] - surface
        surface += (load - np.clip(load, -strength, strength)) / slowness_s / PER_S
        strength -= (strength - last_strength) * np.abs(rate)[:, None] / work / PER_S
        heels.append(heel)

    voyages = []
    for true_deg in np.degrees(heels[::PER_S]).T:
        under = np.flatnonzero(np.abs(true_deg) >= approved["flooding_angle_deg"])
        floods_s = int(under[0]) if len(under) else None
        read_deg = true_deg + random.normal(0, 0.1, len(true_deg))
        voyages.append(Voyage(read_deg[:floods_s].round(2), floods_s))
    return voyages
