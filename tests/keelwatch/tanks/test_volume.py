import csv
import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.tanks.solids import Prism, Surface
from keelwatch.tanks.volume import Calibration, tank_volume
from tests.support.ships import barge

BOX_OF_3_7 = [(0, 0), (3.1, 0), (3.1, 3.7), (0, 3.7)]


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


@pytest.mark.parametrize("side", [1, -1])
def test_a_gauge_on_the_low_side_reads_more_than_the_tank_holds(box, side):
    outboard = replace(box, gauge_m=(50, 4 * side, 1))
    result = tank_volume(outboard, 5.0, heel_deg=side * math.degrees(math.atan(0.1)))
    assert result[:3] == pytest.approx((200 * 4.6, 46, 4.6))
    assert result.warnings == result.doubts == ()


def test_structure_takes_its_share_of_the_volume_and_of_the_capacity(box):
    assert tank_volume(replace(box, permeability=0.9), 5.0)[:3] == pytest.approx((900, 50, 5))


def test_soundings_start_at_the_gauges_foot_or_else_at_the_bottom(box):
    raised, bare = replace(box, gauge_m=(50, 0, 1.5)), replace(box, gauge_m=None)
    assert (raised.full_sounding_m, bare.full_sounding_m) == (9.5, 10)
    assert [tank_volume(tank, 0.5).volume_m3 for tank in (raised, bare)] == [200, 100]


def test_an_ullage_is_measured_down_from_its_reference(box):
    assert box.sounding_from_ullage(2.5) == 8.5
    with pytest.raises(InputError, match="no ullage reference"):
        replace(box, ullage_zero_m=None).sounding_from_ullage(2.5)


@pytest.mark.parametrize(("good_m", "bad_m"), [(0, -0.01), (11.1, 11.11)])
def test_an_ullage_by_hand_must_lie_in_the_tank(box, good_m, bad_m):
    assert box.sounding_from_dip(good_m) == pytest.approx(11 - good_m)
    with pytest.raises(InputError, match=r"ullage of tank 'A' should be from 0 to 11\.1 m"):
        box.sounding_from_dip(bad_m)


@pytest.mark.parametrize(
    ("trim_m", "heel_deg", "lacking"),
    [(-0.05, -0.25, None), (-0.06, 0, "trim"), (0, -0.26, "heel"), (1, 1, "trim or heel")],
)
def test_with_no_gauge_position_a_slope_is_said_to_be_uncorrected(box, trim_m, heel_deg, lacking):
    result = tank_volume(replace(box, gauge_m=None), 5.0, trim_m, heel_deg)
    assert result.volume_m3 == 1000
    said = [doubt.partition(":")[0] for doubt in result.doubts]
    assert said == ([f"not corrected for {lacking}"] if lacking else [])


def test_a_level_that_rests_on_an_alarm_limit_does_not_read_under_it():
    tank = Calibration("T", 100, 12, 5, None, Prism(BOX_OF_3_7, 0, 7.3), 0.985, None, None)
    assert tank_volume(tank, 0.98 * 3.7).fill_pct == 98
    assert tank_volume(tank, 0.9799987 * 3.7).fill_pct == 97.9999


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ({"sounding_m": -0.1}, {"sounding_m": -0.11}),
        ({"sounding_m": 13.0}, {"sounding_m": 13.01}),  # 2 m up the pipe
        ({"trim_m": -25}, {"trim_m": -25.1}),
        ({"trim_m": 25}, {"trim_m": 25.1}),
        ({"heel_deg": -85}, {"heel_deg": -86}),
        ({"heel_deg": 85}, {"heel_deg": math.nan}),
    ],
)
def test_what_no_floating_ship_can_read_is_refused(box, good, bad):
    assert 0 <= tank_volume(box, **{"sounding_m": 5} | good).fill_pct <= 100
    with pytest.raises(InputError):
        tank_volume(box, **{"sounding_m": 5} | bad)


@pytest.mark.parametrize("sounding_m", [-1.0, 950.0, math.nan])
def test_an_impossible_sounding_is_refused(box, sounding_m):
    with pytest.raises(InputError, match="impossible"):
        tank_volume(box, sounding_m)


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
