"""Seeded orders for any ship with holds, each with the condition that it starts from."""

from dataclasses import replace
from random import Random

import numpy as np

from keelwatch.bulk.order import Discharge, Order, Parcel
from keelwatch.planning.voyage import Voyage
from keelwatch.stability import Liquid, read_condition
from keelwatch.stability.condition_file import condition_files


def seeded_order(booklet, seed):
    """From a fifth of the deadweight to more than all of it; one order in twelve is a discharge."""
    random, ship = Random(seed), booklet.ship.particulars
    summer_m = ship.summer_draft_m
    full_t = booklet.by_draft.at(np.array([summer_m]), np.zeros(1))[0][0, 0]
    deadweight_t = full_t - booklet.lightship.mass_t
    keys = {
        "loaders": random.choice([1, 1, 2]),
        "loader_rate_t_h": round(deadweight_t / random.choice([12, 20, 40]), -1),
        "trim_m": random.choice([None, None, None, 0.0, -0.5]),
        "water_density_t_m3": random.choice([1.025, 1.025, 1.012]),
        "berth_depth_m": random.choice([None, round(summer_m * random.uniform(1.0, 1.15), 1)]),
        "voyage": Voyage(
            max_draft_m=random.choice([None, None, round(summer_m * random.uniform(0.85, 1), 1)]),
            water_density_t_m3=random.choice([1.025, 1.025, 1.0]),
        ),
    }
    if random.random() < 1 / 12:
        start = _condition(booklet, random, "ore", "homogeneous", "grain")
        discharge = [Discharge(hold=id) for id, bulk in start.holds.items() if bulk.mass_t]
        return start, Order(discharge=discharge, **keys | {"trim_m": None, "berth_depth_m": None})
    start = _bunkered(booklet, random, _condition(booklet, random, "ballast"))
    total_t, kind = random.uniform(0.2, 1.0) * deadweight_t, random.random()
    if kind < 0.25:
        cargoes = [("Wheat", 1.0, random.uniform(1.2, 1.7))]
    elif kind < 0.45:
        share = random.uniform(0.3, 0.7)
        factors_m3_t = [random.uniform(0.35, 1.3) for _ in range(2)]
        cargoes = [("First", share, factors_m3_t[0]), ("Second", 1 - share, factors_m3_t[1])]
    else:
        cargoes = [("Cargo", 1.0, random.uniform(0.3, 1.5))]
    the_most = len(cargoes) == 1 and random.random() < 0.1
    parcels = [
        Parcel(
            name=name,
            mass_t=None if the_most else round(share * total_t),
            stowage_factor_m3_t=round(factor_m3_t, 2),
            grain=name == "Wheat",
        )
        for name, share, factor_m3_t in cargoes
    ]
    return start, Order(parcels=parcels, ballast_holds=tuple(start.holds), **keys)


def _condition(booklet, random, *words):
    names = [name for name in condition_files(booklet.ship) if any(w in name for w in words)]
    return read_condition(booklet, random.choice(names))


def _bunkered(booklet, random, start):
    """Three ships in ten have taken fuel, to between half and nine tenths of each tank."""
    if random.random() > 0.3:
        return start
    tanks, fill = dict(start.tanks), random.uniform(0.5, 0.9)
    for id, liquid in start.tanks.items():
        if booklet.ship.tank(id).use == "fuel":
            full_t = booklet.tanks[id].capacity_m3 * liquid.density_t_m3
            tanks[id] = Liquid(round(full_t * fill * random.uniform(0.9, 1.05), 1), *liquid[1:])
    return replace(start, tanks=tanks)
