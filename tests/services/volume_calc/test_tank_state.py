import math

import pytest

from keelwatch.live.tanks.plan import plan_warnings
from tests.support import bench
from tests.support.rig import Rig, planned
from tests.support.ships import barge


@pytest.fixture
def rig(tmp_path):
    return Rig(barge(tmp_path))


@pytest.mark.parametrize(
    "attitude",
    [
        {"hull.trim": -2.0},
        {"hull.draft_fore": 5.0, "hull.draft_aft": 7.0},
        {"hull.pitch": math.degrees(math.atan(0.02))},
    ],
)
def test_trim_comes_from_a_trim_gauge_drafts_or_an_inclinometer(rig, attitude):
    rig.read({"tank.A.ullage": 6.0, "hull.heel": 0.0, **attitude})
    assert (rig.states["A"].volume_m3, rig.states["A"].quality) == (pytest.approx(968), "good")


def test_a_lost_trim_keeps_its_last_value_and_is_named(rig):
    rig.run(1, lambda _: {"A": 50, "hull.trim": -2.0})
    rig.run(10, lambda _: {"A": 50, "hull.heel": 0.0}, level=False)
    tank = rig.states["A"]
    assert (tank.volume_m3, tank.quality) == (pytest.approx(968), "degraded")
    assert "trim: no new reading" in tank.problems[0]


def test_a_stale_or_impossible_level_is_unknown_and_never_zero(rig):
    rig.run(1, lambda _: {"A": 50, "B": 50})
    rig.run(6, lambda _: {"B": 400})
    for id, why in (("A", "no new reading"), ("B", "impossible"), ("W", "no reading")):
        tank = rig.states[id]
        assert (tank.quality, tank.volume_m3, tank.mass_t) == ("unknown", None, None)
        assert why in tank.problems[0]


def test_free_water_is_deducted_before_the_cargo_is_weighed(rig):
    rig.set_plan(planned("A", target_m3=1500, density_kg_m3=850))
    rig.run(1, lambda _: {"A": 50, "tank.A.water": 0.1, "tank.A.temperature": 15.0})
    tank = rig.states["A"]
    figures = tank.free_water_m3, tank.standard_volume_m3, tank.mass_t, tank.weight_in_air_t
    assert figures == pytest.approx((20, 980, 833, 980 * 0.8489))


def test_ballast_weighs_as_sea_water_and_unplanned_cargo_is_not_guessed(rig):
    rig.run(1, lambda _: {"A": 50, "W": 50})
    assert (rig.states["W"].mass_t, rig.states["A"].mass_t) == (pytest.approx(1025), None)


def test_times_to_go_follow_from_the_rate(rig):
    rig.set_plan(planned("A", target_m3=1800))
    rig.run(101, lambda time_s: {"A": 79 + time_s / 100})
    tank = rig.states["A"]
    figures = tank.rate_m3_h, tank.time_to_target_s, tank.time_to_95_s, tank.time_to_98_s
    assert figures == pytest.approx((720, 1000, 1500, 1800))


def test_of_two_gauges_the_fuller_counts(rig):
    rig.read({"tank.A.sounding": 9.6}, source="radar")
    rig.read({"tank.A.ullage": 6.0}, source="float")
    assert rig.states["A"].fill_pct == 96


@pytest.mark.parametrize(
    ("operation", "target_m3", "warned"),
    [("load", 979, True), ("load", 981, False), ("discharge", 1021, True), ("idle", 5, False)],
)
def test_a_target_that_the_tank_is_already_past_is_queried(operation, target_m3, warned):
    warnings = list(plan_warnings(planned("A", operation, target_m3), bench.tank("A", 50)))
    assert ["Check its target" in each for each in warnings] == [True] * warned
