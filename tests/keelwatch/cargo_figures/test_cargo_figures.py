import math

import pytest

from keelwatch.cargo_figures.amounts import Amounts, added, api_gravity, oil_amounts
from keelwatch.cargo_figures.experience import experience_factor
from keelwatch.cargo_figures.stop_level import level_at
from keelwatch.errors import InputError
from tests.support.papers import table_54b
from tests.support.ships import barge


def test_barrels_are_counted_at_60_f_and_free_water_gets_no_correction():
    found = oil_amounts("products", 845, 30, 1010, 10)
    gsv_m3 = 1000 * table_54b(845, 30)
    gsv_bbl = gsv_m3 / table_54b(845, 15 + 5 / 9) / 0.158987295
    assert found.gsv_bbl == pytest.approx(gsv_bbl, rel=2e-5)  # the plain factor is 5e-4 away
    assert found.tcv_m3 == pytest.approx(gsv_m3 + 10, rel=2e-5)
    assert found.tcv_bbl - found.gsv_bbl == pytest.approx(62.898, abs=1e-3)
    assert found.air_t == pytest.approx(gsv_m3 * 0.8439, rel=2e-5)


def test_api_gravity_is_of_the_oil_at_60_f():
    relative_density = 845 * table_54b(845, 15 + 5 / 9) / 999.016
    assert api_gravity("products", 845) == pytest.approx(
        141.5 / relative_density - 131.5, abs=0.005
    )


def test_a_total_with_a_part_unknown_is_unknown():
    assert added([Amounts(1, 2), Amounts(3)])[:2] == (4, None)


def test_the_experience_factor_is_the_ratio_of_the_sums_of_the_voyages_that_qualify():
    good = [(10_010, 10_000), (20_030, 20_000), (10_005, 10_000), (30_060, 30_000), (9_995, 10_000)]
    found = experience_factor([*good, (10_060, 10_000), (10_300, 10_000), (10_000, None)])
    assert found.mean_ratio == pytest.approx(90_160 / 90_000)
    assert found.factor == pytest.approx(80_100 / 80_000, abs=5e-5)
    assert found.standings[4:] == ("qualifies", "outside 0.30 %", "gross error", "no shore figure")
    assert experience_factor(good[:4]).factor is None
    assert experience_factor([(1001, 1000)] * 20 + [(1003e3, 1000e3)]).factor == 1.001
    with pytest.raises(InputError):
        experience_factor([(math.nan, 1000)])


def test_the_level_to_stop_at_is_what_the_gauge_will_read_with_the_ship_trimmed(tmp_path):
    tank = barge(tmp_path).calibrations["A"]
    # The gauge is 8 m aft of the middle, so 2 m of trim in 100 m raises it by 0.16 m.
    assert level_at(tank, 1900, trim_m=-2) == pytest.approx((9.66, 1.34, True), abs=1e-3)
    assert level_at(tank, 0, trim_m=-2) == (0, 11, True)
    # By the head, the gauge is dry long before the tank is.
    assert not level_at(tank, 5, trim_m=2).is_exact
