"""`import keelwatch`, on the box barge, whose answers have closed forms."""

import inspect
import math
import subprocess
import sys

import pytest
from pytest import approx

import keelwatch
from keelwatch import Bulk, InputError, Loading
from tests.support.booklets import at_six_metres, evenly, write_box


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return keelwatch.load_ship(str(write_box(tmp_path_factory.mktemp("box"))))


def test_the_surface_is_small_and_each_function_describes_its_arguments():
    assert len(keelwatch.__all__) < 20
    for function in filter(callable, (getattr(keelwatch, name) for name in keelwatch.__all__)):
        if not inspect.isclass(function):
            for name in inspect.signature(function).parameters:
                assert f"{name}:" in function.__doc__, function.__name__


def test_importing_it_loads_nothing_heavy():
    code = "import keelwatch, sys; sys.exit(bool({'numpy', 'pydantic'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_tanks_volume_takes_a_sounding_or_an_ullage_but_not_both(ship):
    assert keelwatch.tank_volume(ship, "MID", sounding_m=2.5).volume_m3 == approx(1000)
    for levels in ({}, {"sounding_m": 1, "ullage_m": 9}):
        with pytest.raises(InputError, match="one of sounding_m and ullage_m"):
            keelwatch.tank_volume(ship, "MID", **levels)


def test_a_condition_comes_from_a_loading_a_path_or_a_name(ship):
    (ship.folder / "conditions").mkdir()
    (path := ship.folder / "conditions/half.toml").write_text("tanks.AFT = { fill_pct = 50 }")
    for loading in ("half", path, str(path), keelwatch.read_loading(ship, "half")):
        assert keelwatch.condition(ship, loading).displacement_t == approx(4100 + 410)


def test_a_gz_curve_is_wall_sided_at_first_and_is_refused_outside_the_tables(ship):
    curve, angle = keelwatch.gz_curve(ship, at_six_metres()), math.radians(10)
    expected_m = (3 + 400 / 72 - 7 + 200 / 72 * math.tan(angle) ** 2) * math.sin(angle)
    assert (curve.heel_deg[20], curve.gz_m[20]) == approx((10, expected_m), abs=1e-4)
    with pytest.raises(InputError, match="may be wrong"):
        keelwatch.gz_curve(ship, Loading(weights=(evenly(17_000, 5),)))


def test_a_survey_weighs_the_water_that_is_displaced(ship):
    marks_m = dict.fromkeys(("aft_m", "mid_m", "fore_m"), 6.02)
    assert keelwatch.draft_survey(ship, **marks_m).displacement_t == approx(12_300)


def test_a_liquid_hold_whose_free_surface_outweighs_gz_leaves_no_critical_angle(ship):
    def loading(factor_m3_t):
        return Loading(holds={"1": Bulk(1000, factor_m3_t)}, weights=(evenly(7200, 7.5, 0, 44.5),))

    assert keelwatch.critical_angle(ship, loading(0.2)).critical_angle_deg == 0
    assert keelwatch.critical_angle(ship, loading(2.0)).critical_angle_deg > 30
    with pytest.raises(InputError, match="no hold has cargo"):
        keelwatch.critical_angle(ship, at_six_metres())


def test_a_ship_that_is_not_there_is_refused_with_the_cure():
    with pytest.raises(InputError, match="demo-tanker"):
        keelwatch.load_ship("demo-tankr")


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda s: keelwatch.tank_volume(s, "MID", sounding_m="5"), "must be a number, not '5'"),
        (lambda s: keelwatch.tank_volume(s, "MID", sounding_m=True), "must be a number"),
        (lambda s: keelwatch.tank_volume(s, ["MID"], sounding_m=1), "as text"),
        (lambda s: keelwatch.tank_volume("box", "MID", sounding_m=1), "load_ship"),
        (lambda s: keelwatch.condition("box", Loading()), "load_ship"),
        (lambda s: keelwatch.load_ship(None), "Give its folder"),
        (lambda s: keelwatch.gz_curve(s, keelwatch.condition(s, Loading())), "be a Condition"),
        (lambda s: keelwatch.Weight("Stores", -1, 20, 5), "weight 'Stores'.*mass_t"),
    ],
)
def test_an_ordinary_slip_gets_its_cure_and_no_traceback(ship, slip, words):
    with pytest.raises(InputError, match=words):
        slip(ship)


def test_a_weight_takes_its_figures_in_order(ship):
    loading = Loading(weights=(keelwatch.Weight("Stores", 4100, 50, 9, tcg_m=0.2),))
    condition = keelwatch.condition(ship, loading)
    assert (condition.vcg_m, condition.tcg_m) == approx((8, 0.1))
