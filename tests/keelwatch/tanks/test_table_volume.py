"""A tank with only the yard's table: 10 m deep and 200 m² in plan, its centre at x 50, y 3."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from keelwatch.tables.soundings import Columns, SoundingTable
from keelwatch.tanks.solids import Prism
from keelwatch.tanks.volume import Calibration, tank_volume

TABLE = SoundingTable((0, 2, 10), (0, 400, 2000), properties={"tcg_m": (0, 3, 3)})
TANK = Calibration("T", 100, 10, 50, TABLE, None, 1.0, (42, 7, 0), None)
ONE_IN_TEN_DEG = math.degrees(math.atan(0.1))


def with_columns(attitude):
    """The yard takes 5 cm off the level for each metre of trim, or each degree of heel."""
    columns = Columns((-4, 4), ((0.2,) * 3, (-0.2,) * 3))
    return replace(TANK, table=replace(TABLE, level_corrections_m={attitude: columns}))


def test_upright_on_an_even_keel_the_table_is_read_as_printed():
    assert tank_volume(TANK, 5) == (1000, 50, 5, (), ())
    assert (TANK.capacity_m3, TANK.full_sounding_m) == (2000, 10)
    assert replace(TANK, gauge_m=None).zero_m == 0


def test_a_gauge_aft_reads_high_with_trim_by_the_stern():
    assert tank_volume(TANK, 5, trim_m=-2)[:3] == approx((968, 48.4, 4.84))


@pytest.mark.parametrize("sounding_m", [1, 5])
def test_a_gauge_to_starboard_reads_high_with_heel_to_starboard(sounding_m):
    result = tank_volume(TANK, sounding_m, heel_deg=ONE_IN_TEN_DEG)
    assert (result.even_keel_sounding_m, result.doubts) == (approx(sounding_m - 0.4), ())


def test_the_centre_is_read_at_the_level_of_the_liquid():
    flared = replace(TANK, table=replace(TABLE, properties={"tcg_m": (0, 3, 5)}))
    assert tank_volume(flared, 6, heel_deg=ONE_IN_TEN_DEG).even_keel_sounding_m == approx(5.7)


def test_the_yards_own_columns_come_first_and_geometry_does_the_rest():
    by_trim = tank_volume(with_columns("trim"), 5, -2, ONE_IN_TEN_DEG)
    by_heel = tank_volume(with_columns("heel"), 5, -2, 3)
    assert by_trim.even_keel_sounding_m == approx(5 + 0.1 - 0.4)
    assert by_heel.even_keel_sounding_m == approx(5 - 0.16 - 0.15)


def test_a_trim_beyond_the_yards_columns_is_a_doubt():
    (doubt,) = tank_volume(with_columns("trim"), 5, trim_m=-5).doubts
    assert "trim -5.00 is outside the table" in doubt


def test_a_table_that_does_not_give_the_centre_is_not_corrected_for_heel():
    bare = replace(TANK, table=replace(TABLE, properties={}))
    result = tank_volume(bare, 5, -2, 3)
    assert result.even_keel_sounding_m == approx(4.84)
    assert [doubt.partition(":")[0] for doubt in result.doubts] == ["not corrected for heel"]


def test_with_no_gauge_position_nothing_is_corrected_and_it_says_so():
    result = tank_volume(replace(TANK, gauge_m=None), 5, -2, 3)
    assert result.volume_m3 == 1000
    assert "not corrected for trim or heel" in result.doubts[0]


def test_no_correction_hides_another_doubt():
    for tank in (
        TANK,
        replace(TANK, gauge_m=None),
        replace(TANK, table=replace(TABLE, properties={})),
    ):
        assert "outside the table" in tank_volume(tank, 11.9, -2, 3).doubts[-1]


@pytest.mark.parametrize(
    ("sounding_m", "trim_m", "doubted"),
    [(1.0, -6.25, False), (0.99, -6.25, True), (9.0, 6.25, False), (9.01, 6.25, True)],
)
def test_a_surface_that_meets_the_bottom_or_the_top_is_a_doubt(sounding_m, trim_m, doubted):
    """This trim moves the level at the centre by 0.5 m."""
    doubts = tank_volume(TANK, sounding_m, trim_m).doubts
    assert any("meets the bottom or the top" in doubt for doubt in doubts) == doubted


def test_with_a_shape_too_the_wedge_in_a_corner_is_exact():
    shaped = replace(TANK, solid=Prism([(-2, 0), (8, 0), (8, 10), (-2, 10)], 40, 60))
    result = tank_volume(shaped, 0.1, trim_m=-2)  # the liquid ends 7 m from the aft bulkhead
    assert (result.volume_m3, result.doubts) == (approx(10 * 7 * 0.14 / 2), ())


def test_the_tables_own_warnings_are_kept():
    noted = replace(TANK, table=replace(TABLE, warnings=("a row is missing",)))
    assert tank_volume(noted, 0.01).warnings == ("a row is missing",)
    first, second = tank_volume(noted, -0.05).warnings
    assert (first, "upper bound" in second) == ("a row is missing", True)
