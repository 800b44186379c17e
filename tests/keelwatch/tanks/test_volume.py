import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.tanks.shapes import BilgeShape
from keelwatch.tanks.solids import Prism, Surface
from keelwatch.tanks.volume import Calibration, tank_volume
from tests.support.ships import barge


@pytest.fixture
def box(tmp_path):
    return barge(tmp_path).calibration("A")


def test_every_reference_volume_is_met(reference):
    ship = load_ship(reference / "shapes")
    rows = list(csv.DictReader((reference / "shapes/expected.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        tank = ship.calibration(row.pop("tank"))
        sounding_m, trim_m, heel_deg, volume_m3, level_m = map(float, row.values())
        result = tank_volume(tank, sounding_m, trim_m, heel_deg)
        assert result.volume_m3 == pytest.approx(volume_m3, rel=5e-4, abs=0.01), row
        assert result.even_keel_sounding_m == pytest.approx(level_m, abs=0.001), row


def test_trim_moves_the_level_by_the_gauges_distance_from_the_centre(box):
    result = tank_volume(box, 5.0, trim_m=-2.0)
    assert result.even_keel_sounding_m == pytest.approx(5 - 8 * 2 / 100)
    assert result.volume_m3 == pytest.approx(200 * 4.84)


def test_a_zero_sounding_gives_the_wedge_that_could_hide_and_says_so(box):
    result = tank_volume(box, 0.0, trim_m=2.0)
    assert result.volume_m3 == pytest.approx(10 * 18 * (18 * 0.02) / 2)
    assert "upper bound" in result.warnings[0]


def test_a_surface_that_meets_the_top_leaves_a_wedge_of_air(box):
    assert tank_volume(box, 10.0, -2.0).volume_m3 == pytest.approx(2000 - 10 * 18 * 0.36 / 2)


@pytest.mark.parametrize("sounding_m", [-1.0, 950.0, math.nan])
def test_an_impossible_sounding_is_refused(box, sounding_m):
    with pytest.raises(InputError, match="impossible"):
        tank_volume(box, sounding_m)


def test_a_bilge_holds_its_rectangle_less_the_corner():
    shape = BilgeShape(
        kind="bilge", side="port", y_inner_m=0, flat_breadth_m=8, radius_m=2, height_m=3
    )
    assert Prism(shape.outline(), 0, 1).capacity_m3 == pytest.approx(30 - (4 - math.pi), rel=1e-5)


# Corners at rising angles round a centre make a polygon that never crosses itself.
sections = st.lists(st.floats(1, 6), min_size=3, max_size=9).map(
    lambda radii: [
        (3 + r * math.cos(math.tau * n / len(radii)), 6 + r * math.sin(math.tau * n / len(radii)))
        for n, r in enumerate(radii)
    ]
)
levels, trims, heels = st.floats(0, 12), st.floats(-5, 5), st.floats(-25, 25)


def _tank(section, side=1):
    solid = Prism([(side * y, z) for y, z in section], 20, 45)
    return Calibration("T", 100, 12, 32.5, None, solid, 0.98, (23, side * 3.5, 0), None)


@given(sections, levels, levels, trims, heels)
def test_volume_rises_with_level(section, one_m, other_m, trim_m, heel_deg):
    low, high = (tank_volume(_tank(section), s, trim_m, heel_deg) for s in sorted((one_m, other_m)))
    assert 0 <= low.volume_m3 <= high.volume_m3 + 1e-9
    assert high.fill_pct <= 100


@given(sections, levels, trims, heels)
def test_a_mirrored_tank_at_the_opposite_heel_holds_the_same(section, level_m, trim_m, heel_deg):
    starboard = tank_volume(_tank(section), level_m, trim_m, heel_deg)
    port = tank_volume(_tank(section, -1), level_m, trim_m, -heel_deg)
    assert port.volume_m3 == pytest.approx(starboard.volume_m3, abs=1e-8)


@given(sections, st.floats(0, 1))
def test_the_even_keel_level_holds_the_volume(section, share):
    solid = Prism(section, 0, 10)
    level_m = solid.level_m(share * solid.capacity_m3)
    assert solid.volume_m3(Surface(level_m)) == pytest.approx(share * solid.capacity_m3, abs=1e-6)
