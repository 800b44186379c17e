"""The sequential exchange, with each step walked through again by the verdict."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from pytest import approx

from keelwatch.ballast import plan_exchange
from keelwatch.stability import Bulk, Liquid, Stow, assess_many, read_condition
from keelwatch.stability.rules import judge
from tests.support import cli
from tests.support.bad_orders import demo
from tests.support.booklets import altered, at_six_metres, box

MAY_LAPSE = {"visibility", "propeller", "draft-fore"}


def failing(booklet, before, after):
    """The codes that fail anywhere between two loadings."""
    liquids = {id: t for id, t in before.tanks.items() if t.mass_t}
    liquids |= {id: t for id, t in after.tanks.items() if t.mass_t}
    tanks_t = {
        id: np.linspace(*(each.tanks.get(id, (0,))[0] for each in (before, after)), 31)
        for id in liquids
    }
    series = assess_many(booklet, replace(after, tanks=liquids), tanks_t=tanks_t)
    return {code for code, check in judge(series).items() if check.failed.any()}


def test_every_tank_is_emptied_and_only_the_listed_limits_lapse(tmp_path):
    booklet = demo("tanker")
    arguments = "demo-tanker", "ballast-departure", "--conditions", tmp_path / "steps"
    steps = cli.answer("ballast", "exchange", *arguments, "--report", tmp_path / "r.csv")["steps"]
    files = [read_condition(booklet, path) for path in sorted(tmp_path.glob("steps/step-*.toml"))]
    lapses = [{lapse["code"] for lapse in step["lapses"]} for step in steps]
    assert [failing(booklet, *ends) for ends in pairwise(files)] == lapses
    assert set() < set().union(*lapses) <= MAY_LAPSE
    start, record = read_condition(booklet, "ballast-departure"), (tmp_path / "r.csv").read_text()
    for id, liquid in start.tanks.items():
        assert files[-1].tanks[id].mass_t == approx(liquid.mass_t)
        is_ballast = booklet.ship.tanks[id].use == "ballast"
        assert any(id not in each.tanks for each in files) == is_ballast
        assert (f"\n{id}," in record) == is_ballast
    assert "another plan" in cli.refusal("ballast", "exchange", *arguments)


def test_other_tanks_hold_the_trim_while_the_fore_peak_is_empty():
    booklet = demo("tanker")
    first = plan_exchange(booklet, read_condition(booklet, "ballast-departure")).steps[0]
    assert (first.tanks, len(first.changes) > 1) == (("FPT",), True)
    assert first.condition.trim_m > -0.03 * 174


def test_dock_water_is_replaced_by_the_same_volume_of_sea_water(tmp_path):
    loading = replace(at_six_metres(), tanks={"AFT": Liquid(500.0, 1.0)}, mode="harbour")
    end = plan_exchange(box(tmp_path), loading).steps[-1].loading
    assert (end.tanks["AFT"][:2], end.mode) == (approx((512.5, 1.025)), "sea")


def test_a_tank_whose_free_surface_takes_the_gm_is_left_and_named(tmp_path):
    # Slack, it costs 20 × 20³ / 12 × 1.025 / 13,000 = 1.05 m of GM, though it passes full or empty.
    loading = replace(at_six_metres(kg_m=7.7), tanks={"AFT": Liquid(820.0, 1.025)})
    plan = plan_exchange(box(tmp_path), loading)
    assert (plan.fault, plan.steps, list(plan.left)) == (None, (), ["tank AFT"])
    assert not plan.is_whole


def test_a_tank_is_not_taken_through_its_barred_fills(tmp_path):
    booklet = altered(tmp_path, {'id = "AFT"': 'id = "AFT"\nbarred_fills_pct = [[40, 60]]'})
    plan = plan_exchange(booklet, replace(at_six_metres(), tanks={"AFT": Liquid(820.0, 1.025)}))
    assert (plan.steps, list(plan.left)) == ((), ["tank AFT"])


def test_a_ballast_hold_is_named_as_not_exchanged(tmp_path):
    wet = {"holds": {"1": Bulk(100.0, 1 / 1.025)}, "stows": {"1": Stow(liquid=True)}}
    assert list(plan_exchange(box(tmp_path), at_six_metres(kg_m=6, **wet)).left) == ["hold 1"]


def test_a_ship_that_is_outside_a_limit_does_not_begin(tmp_path):
    loading = replace(at_six_metres(kg_m=8.9), tanks={"AFT": Liquid(820.0, 1.025)})
    plan = plan_exchange(box(tmp_path), loading)
    assert (plan.fault is not None, plan.steps, plan.is_whole) == (True, (), False)
