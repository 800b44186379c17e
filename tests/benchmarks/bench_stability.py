"""The loading computer's speed, in processor time, and its forecast's accuracy."""

import time
from dataclasses import replace

import numpy as np

from keelwatch.ship import load_ship
from keelwatch.stability import (
    Bulk,
    Liquid,
    Loading,
    Port,
    assess,
    assess_many,
    load_booklet,
    read_condition,
)
from keelwatch.stability.forecast import BySpace, forecast
from keelwatch_sim.catalogue import SHIPS
from tests.benchmarks import Figure, percentile
from tests.services.stability_forecast.rig import bad_loading_order


def measure():
    tanker = load_booklet(load_ship(SHIPS / "demo-tanker"))
    loading = read_condition(tanker, "loaded-departure")
    every = {id: loading.tanks.get(id, Liquid(0.0, 1.025)) for id in tanker.tanks}
    loading = Loading(every, weights=loading.weights)
    rates_t_h = BySpace({id: -500.0 if id[0].isdigit() else 150.0 for id in list(every)[:26]})
    yield Figure(
        f"A full sea condition, {len(every)} tanks",
        _median_ms(lambda: assess(tanker, loading), 500),
        "ms",
        at_most=2,
    )
    yield Figure(
        "A 60-step forecast of every sea criterion, 26 tanks moving",
        _median_ms(lambda: forecast(tanker, loading, rates_t_h).condition(0), 200),
        "ms",
        at_most=20,
    )
    bulker = load_booklet(load_ship(SHIPS / "demo-bulk-carrier"))
    grain = read_condition(bulker, "grain-arrival")
    grain = replace(grain, port=Port(water_depth_m=15, max_draft_m=14, max_air_draft_m=50))
    yield Figure(
        "A full sea condition with grain, hold limits and a port's limits",
        _median_ms(lambda: assess(bulker, grain), 500),
        "ms",
        at_most=2,
    )
    ore = Loading(holds=dict.fromkeys(bulker.holds, Bulk(0.0, 0.45)))
    random = np.random.default_rng(1)
    holds_t = {id: random.uniform(4000, 11_000, 1000) for id in bulker.holds}
    yield Figure(
        "Drafts and strength of 1,000 loadings of 7 holds",
        _median_ms(lambda: assess_many(bulker, ore, holds_t=holds_t).strength, 30),
        "ms",
    )
    _, lead_s, errors = bad_loading_order()
    yield Figure("bad-loading-order: the alarm's lead", lead_s / 60, "min", at_least=20)
    draft_m = max(errors["draft_aft_m"], errors["draft_fore_m"])
    yield Figure("the 30-minute forecast's error in draft", 100 * draft_m, "cm", at_most=2)
    yield Figure("in GM", 100 * errors["gm_m"], "cm", at_most=2)
    strength_pct = max(errors["shear_pct"], errors["bending_pct"])
    yield Figure("in shear or bending", strength_pct, "% of the limit", at_most=1)


def _median_ms(work, rounds):
    times_ms = []
    for _ in range(rounds):
        start_s = time.thread_time()
        work()
        times_ms.append(1000 * (time.thread_time() - start_s))
    return percentile(times_ms, 0.5)
