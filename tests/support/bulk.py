"""The demo bulk carrier, and an audit of plans that uses none of the planner's own checks."""

import tomllib
from dataclasses import replace
from functools import cache
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from keelwatch.bulk.order import Order, Parcel
from keelwatch.bulk.planner import plan_holds
from keelwatch.ship import load_ship
from keelwatch.stability import assess, assess_many, load_booklet, read_condition
from keelwatch.stability.hold_limits import read_hold_limits
from keelwatch.stability.rules import judge
from keelwatch_sim.catalogue import SHIPS

FOLDER = SHIPS / "demo-bulk-carrier"


@cache
def carrier():
    """The ship's booklet, its hold limits, and its condition in ballast."""
    booklet = load_booklet(load_ship(FOLDER))
    return booklet, read_hold_limits(booklet), read_condition(booklet, "ballast-departure")


def parcel(mass_t, factor_m3_t, name="Cargo", **keys):
    return Parcel(name=name, mass_t=mass_t, stowage_factor_m3_t=factor_m3_t, **keys)


def planned(*parcels, arrival=None, **keys):
    booklet, limits, in_ballast = carrier()
    order = Order(parcels=parcels, **{"loader_rate_t_h": 3000} | keys)
    return plan_holds(booklet, limits, arrival or in_ballast, order)


@cache
def ore_plan():
    return planned(parcel(40_000, 0.45, "Iron ore"), stress_limit_pct=90)


def seeded_order(seed):
    """20 to 100 % of the ship's deadweight, at 0.3 to 1.5 m³/t."""
    booklet, random = carrier()[0], Random(seed)
    summer_m = np.array([booklet.ship.particulars.summer_draft_m])
    deadweight_t = booklet.by_draft.at(summer_m, np.zeros(1))[0][0, 0] - booklet.lightship.mass_t
    cargo = parcel(round(random.uniform(0.2, 1) * deadweight_t), round(random.uniform(0.3, 1.5), 2))
    return Order(
        parcels=(cargo,),
        loader_rate_t_h=random.choice([1500, 3000, 4500, 6000]),
        trim_m=random.choice([None, None, 0.0, -0.5]),
        water_density_t_m3=random.choice([1.025, 1.025, 1.012]),
    )


def between(start, end, cargo_share, ballast_share=None):
    def mixed(before, after, share):
        return {
            id: each._replace(mass_t=each.mass_t + share * (after[id].mass_t - each.mass_t))
            for id, each in before.items()
        }

    ballast_share = cargo_share if ballast_share is None else ballast_share
    holds = mixed(start.holds, end.holds, cargo_share)
    return replace(start, holds=holds, tanks=mixed(start.tanks, end.tanks, ballast_share))


def audit(plan, booklet=None, skip=0):
    """Assert all that a plan promises. `skip` steps may start outside the limits."""
    booklet, order = booklet or carrier()[0], plan.order
    loadings = list(plan.loadings())
    for step, (start, end) in list(zip(plan.steps, pairwise(loadings), strict=True))[skip:]:
        pumped_m3 = sum(
            abs(t.to_t - t.from_t) / start.tanks[t.tank].density_t_m3 for t in step.ballast
        )
        pour_h, pumps_h = abs(step.mass_t) / order.loader_rate_t_h, pumped_m3 / order.pump_rate_m3_h
        assert step.duration_h == pytest.approx(max(pour_h, pumps_h))
        shares = np.linspace(0, 1, 8)
        for cargo_h, ballast_h in ((step.duration_h,) * 2, (pour_h, pumps_h)):
            done = [
                np.minimum(shares * step.duration_h / (h or 1), 1) for h in (cargo_h, ballast_h)
            ]
            _audit_moments(booklet, between(start, end, *done), order, step.hold)
    final = replace(loadings[-1], mode="sea")
    for water_t_m3 in {final.water_density_t_m3, 1.025}:
        at_sea = assess(booklet, replace(final, water_density_t_m3=water_t_m3))
        assert at_sea.verdict == "within limits", at_sea.failures
    _audit_masses(booklet, final, assess_many(booklet, final))
    departure = assess(booklet, final)
    if order.trim_m is not None:
        assert departure.trim_m == pytest.approx(order.trim_m, abs=0.0101)
    assert max(departure.draft_aft_m, departure.draft_fore_m) <= (order.max_draft_m or 99)
    assert [s.mass_t for s in plan.stows] == pytest.approx([b.mass_t for b in final.holds.values()])


def _audit_moments(booklet, moments, order, hold):
    series = assess_many(
        booklet,
        moments,
        tanks_t={id: each.mass_t for id, each in moments.tanks.items()},
        holds_t={id: np.maximum(each.mass_t, 0) for id, each in moments.holds.items()},
    )
    assert not [code for code, check in judge(series).items() if check.failed.any()]
    assert not series.doubted.any()
    _audit_masses(booklet, moments, series)
    if order.berth_depth_m:
        deepest_m = np.maximum(series.draft_aft_m, series.draft_fore_m).max()
        assert deepest_m <= order.berth_depth_m - order.under_keel_m
    if order.air_draft_m and hold:
        assert (
            22.2 - series.draft_at(_middle_m(booklet, [hold]))
        ).max() <= order.air_draft_m + 1e-6


def _audit_masses(booklet, loading, series):
    manual = _manual(booklet.ship.folder / "holds.toml")
    for part in (*manual.get("holds", ()), *manual.get("pairs", ())):
        ids = part.get("holds") or [part["id"]]
        cargo_t = sum(loading.holds[id].mass_t for id in ids)
        total_t = cargo_t + sum(loading.tanks[f"D{id}{side}"].mass_t for id in ids for side in "PS")
        drafts_m, most_t, least_t = np.array([[*row.values()] for row in part[loading.mode]]).T
        draft_m = series.draft_at(_middle_m(booklet, ids))
        assert np.all(total_t <= np.interp(draft_m, drafts_m, most_t) + 0.01), ids
        assert np.all(total_t >= np.interp(draft_m, drafts_m, least_t) - 0.01), ids
        assert np.all(cargo_t <= part.get("max_mass_t", np.inf) + 0.01)


@cache
def _manual(path):
    return tomllib.loads(path.read_text()) if path.exists() else {}


def _middle_m(booklet, ids):
    holds = [booklet.holds[id] for id in ids]
    return (min(hold.x_aft_m for hold in holds) + max(hold.x_fore_m for hold in holds)) / 2
