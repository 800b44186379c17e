"""The barge's tanks hold 200 m³ a metre, and 2,000 m³ in all."""

from dataclasses import replace

import pytest
from pytest import approx

from keelwatch.ship import load_ship
from keelwatch.tanks.jumps import Believed, JumpWatch, Setting, could_change
from keelwatch.tanks.work import least_pump_m3_h, lines_m3, pumped_m3_h, stripping_volume_m3
from tests.support.ships import barge


@pytest.fixture
def box(tmp_path):
    return barge(tmp_path).calibration("A")


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("after_s", "slosh_m3", "most_m"), [(0, [], 0.2), (90, [], 0.7), (0, [30], 0.5)]
)
def test_a_level_may_move_by_2_percent_twice_the_tank_an_hour_and_two_waves(
    box, after_s, slosh_m3, most_m, way
):
    levels_m = (5 + way * (most_m + more_m) for more_m in (-0.001, 0.001))
    found = [
        could_change(box, Believed(5, 50), m, 50 + after_s, Setting(*slosh_m3)) for m in levels_m
    ]
    assert found == [True, False]


def test_a_small_tank_may_be_pumped_at_300_cubic_metres_an_hour(box):
    small = replace(box, permeability=0.01)  # 20 m³
    assert [could_change(small, Believed(2, 0), m, 36) for m in (3.69, 3.71)] == [True, False]


def test_ten_centimetres_are_never_a_jump(tmp_path):
    path = barge(tmp_path).folder / "ship.toml"
    path.write_text(path.read_text().replace("z_max_m = 11.0", "z_max_m = 2.0"))
    shallow = load_ship(tmp_path).calibration("A")
    assert [could_change(shallow, Believed(0, 0), m, 0) for m in (0.1, 0.11)] == [True, False]


def doubts(watch, *readings):
    return [(watch.add(time_s, level_m), watch.is_doubted)[1] for time_s, level_m in readings]


def test_a_jump_is_doubted_until_the_gauge_comes_back_or_a_pump_could_have_made_it(box):
    assert doubts(JumpWatch(box), (0, 9), (1, 4), (2, 9), (3, 4), (860, 4), (870, 4)) == [
        0,
        1,
        0,
        1,
        1,
        0,
    ]


@pytest.mark.parametrize(("level_m", "doubted"), [(0.01, True), (0.02, False)])
def test_a_jump_to_empty_is_not_borne_out_by_time(box, level_m, doubted):
    watch = JumpWatch(box)
    assert doubts(watch, (0, 9), (1, level_m), (9000, level_m))[-1] == doubted
    watch.believe(9000, level_m)
    assert (watch.is_doubted, doubts(watch, (9001, 0))) == (False, [False])


def test_a_tank_may_be_emptied_while_its_gauge_is_silent_but_not_while_it_is_doubted(box):
    assert doubts(JumpWatch(box), (0, 9), (9000, 0)) == [False, False]
    assert doubts(JumpWatch(box, Believed(9, 0)), (9000, 0)) == [True]


@pytest.mark.parametrize(
    ("permeability", "length_m", "cargo_m3_h", "ballast_m3_h"),
    [(1, 20, 60, 60), (0.5, 20, 30, 50), (0.1, 20, 6, 30), (1, 40, 100, 120)],
)
def test_the_slowest_pump_goes_by_the_tanks_size(
    tmp_path, permeability, length_m, cargo_m3_h, ballast_m3_h
):
    path = barge(tmp_path).folder / "ship.toml"
    keys = f"x_fore_m = {40 + length_m}\npermeability = {permeability}"
    path.write_text(path.read_text().replace("x_fore_m = 60.0", keys))
    assert [least_pump_m3_h(load_ship(tmp_path), id) for id in "AW"] == approx(
        [cargo_m3_h, ballast_m3_h]
    )


@pytest.mark.parametrize(
    ("rates_m3_h", "pumped"),
    [((100, -99, 24), "A"), ((75, 25, -100), "ABC"), ((76, 24, 0), ""), ((-50, -50, 99), "AB")],
)
def test_several_open_tanks_may_share_one_pump(rates_m3_h, pumped):
    by_tank = dict(zip("ABC", rates_m3_h, strict=True))
    assert pumped_m3_h(by_tank, dict.fromkeys("ABC", 100)) == {id: by_tank[id] for id in pumped}


@pytest.mark.parametrize(
    ("keys", "top_m", "lines", "stripping_m3"),
    [
        ("", 21, 80, 200),
        ("", 3, 80, 40),
        ("lines_m3 = 35\nstripping_level_m = 1.5", 3, 35, 300),
        ("stripping_level_m = 9", 3, 80, 400),
    ],
)
def test_the_lines_and_the_stripping_level_have_defaults(
    tmp_path, keys, top_m, lines, stripping_m3
):
    path = barge(tmp_path).folder / "ship.toml"
    path.write_text(
        path.read_text().replace("z_max_m = 11.0", f"z_max_m = {top_m}") + f"[loading]\n{keys}"
    )
    ship = load_ship(tmp_path)
    assert (lines_m3(ship), stripping_volume_m3(ship, "A")) == approx((lines, stripping_m3))


def test_a_step_of_10_cm_is_never_a_jump_however_shallow_the_tank(box, monkeypatch):
    monkeypatch.setattr("keelwatch.tanks.jumps._STEP_SHARE", 0.001)  # 1 cm, as in a wide, low tank
    assert [could_change(box, Believed(5, 0), m, 0) for m in (5.099, 5.101)] == [True, False]


def test_a_ballast_pump_may_move_3000_cubic_metres_an_hour_however_small_the_tank(tmp_path):
    path = barge(tmp_path).folder / "ship.toml"
    path.write_text(path.read_text().replace("x_fore_m = 60", "x_fore_m = 42"))
    tank = load_ship(tmp_path).calibrations["W"]
    most_m = 0.2 + 30 / tank.mean_area_m2  # 2 % of its depth, and 36 s of the pump
    assert tank.capacity_m3 < 1500
    found = [
        could_change(tank, Believed(2, 0), 2 + most_m + more_m, 36, Setting(is_ballast=True))
        for more_m in (-0.01, 0.01)
    ]
    assert found == [True, False]


def test_the_last_wedge_of_a_trimmed_tank_may_go_at_once(box):
    # At 5 m by the stern, 0.4 m at a gauge 2 m from the aft end is a wedge of 25 m³.
    found = [could_change(box, Believed(0.4, 0), 0, 0, Setting(trim_m=m)) for m in (0, -5)]
    assert found == [False, True]
