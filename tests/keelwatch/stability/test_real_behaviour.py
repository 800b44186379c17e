"""Liquids that shift, cargo that heaps, ice, and the shear at bulkheads, against closed forms."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from keelwatch.hull.mesh import loft
from keelwatch.ship import load_ship
from keelwatch.stability import (
    Bulk,
    Liquid,
    Loading,
    Stow,
    Weight,
    assess,
    assess_many,
    load_booklet,
    read_condition,
)
from tests.support.booklets import G, altered, at_six_metres, evenly
from tests.support.meshes import binary_stl

TABLE = "sounding_m", "volume_m3", "lcg_m", "tcg_m", "vcg_m"
TABLE_HOLD = '[[holds]]\nid = "2"\nx_aft_m = 20\nx_fore_m = 40\ntable = "t.csv"\n'


@pytest.fixture(scope="module")
def tanker():
    return load_booklet(load_ship("demo-tanker"))


def cargo_tanks_at(tanker, fill, density_t_m3, free_surface="actual"):
    departure = read_condition(tanker, "loaded-departure")
    tanks = {id: each for id, each in departure.tanks.items() if id[0] in "FG"}
    for id in (number + side for number in "123456" for side in "PS"):
        mass_t = fill * tanker.tanks[id].capacity_m3 * density_t_m3
        tanks[id] = Liquid(mass_t, density_t_m3)
    tanks = {id: each._replace(free_surface=free_surface) for id, each in tanks.items()}
    return replace(departure, tanks=tanks)


def gz_at(condition, deg):
    return np.interp(deg, condition.gz.heel_deg, condition.gz.gz_m)


def void_moment_m4(void_m2, deg, breadth_m=20, length_m=20):
    """A box whose empty space, a thin layer when upright, has become a triangle in one corner."""
    angle = math.radians(deg)
    width_m = math.sqrt(2 * void_m2 / math.tan(angle))
    sideways_m = breadth_m / 2 - width_m / 3
    down_m = width_m * math.tan(angle) / 3 - void_m2 / breadth_m / 2
    return length_m * void_m2 * (sideways_m * math.cos(angle) + down_m * math.sin(angle))


@pytest.mark.parametrize("fill", [0.98, 1.0])
def test_a_nominally_full_cargo_tank_has_its_surface_at_five_degrees_and_its_real_shift(
    barge, fill
):
    def condition(free_surface):
        return assess(barge, Loading({"MID": Liquid(4000 * fill, 1.0, free_surface)}))

    full, frozen = condition("actual"), condition(0.0)
    across_m = math.sqrt(2 * 4 / math.tan(math.radians(5))) / math.cos(math.radians(5))
    assert full.free_surface_m * full.displacement_t == approx(20 * across_m**3 / 12, rel=1e-4)
    lost_tm = (gz_at(frozen, 30) - gz_at(full, 30)) * full.displacement_t
    assert lost_tm == approx(void_moment_m4(4, 30), rel=1e-3)


def test_the_demo_tanker_at_98_percent_has_the_gm_of_the_code(tanker):
    assert assess(tanker, cargo_tanks_at(tanker, 0.98, 0.84)).gm_m == approx(2.04, abs=0.005)


def test_half_full_tanks_shift_by_more_than_their_inertia_says(tanker):
    by_inertia, real = (
        assess(tanker, cargo_tanks_at(tanker, 0.5, 1.025, way)) for way in ("actual", "shift")
    )
    assert gz_at(by_inertia, [30, 40]) == approx([3.018, 3.915], abs=0.002)
    assert gz_at(real, [30, 40]) == approx([2.912, 3.624], abs=0.005)
    assert real.gm_m == by_inertia.gm_m


def test_the_real_shift_is_wall_sided_until_the_surface_meets_the_top(barge):
    def gz_tm(free_surface, mass_t):
        loading = Loading({"MID": Liquid(0, 1.0, free_surface)})
        series = assess_many(barge, loading, tanks_t={"MID": mass_t})
        return series.righting.gz_m[:, 40] * series.displacement_t  # at 20°

    sin, tan = math.sin(math.radians(20)), math.tan(math.radians(20))
    expected_tm = 0, 20**4 / 12 * sin * (1 + tan**2 / 2), void_moment_m4(26, 20)
    masses_t = [0, 2000, 3480]
    assert gz_tm(0.0, masses_t) - gz_tm("shift", masses_t) == approx(expected_tm, rel=0.003)


def test_an_upright_ship_is_judged_to_the_side_that_its_liquid_shifts_more(tmp_path):
    tank = '[[tanks]]\nid = "T"\nuse = "ballast"\nx_aft_m = 20\nx_fore_m = 40\n'
    sides = []
    for name, y in (("a", 1), ("b", -1)):  # a low part, and over it a wide one to one side only
        corners = [[-2 * y, 0], [2 * y, 0], [2 * y, 4], [9 * y, 4], [9 * y, 8], [-2 * y, 8]]
        booklet = altered(
            tmp_path / name, more=f'{tank}shape = {{ kind = "prism", section = {corners} }}'
        )
        loading = Loading({"T": Liquid(300, 1.0, "shift")}, weights=(evenly(6000, 5),))
        sides.append(assess(booklet, loading).gz.side)
    assert sides == ["starboard", "port"]


def test_a_tank_with_no_shape_keeps_its_inertia_and_says_so(tmp_path):
    tank = '[[tanks]]\nid = "T"\nuse = "fuel"\nx_aft_m = 20\nx_fore_m = 40\ntable = "t.csv"\n'
    rows = [(*TABLE, "inertia_m4"), *((z, 100 * z, 30, 0, z / 2, 900) for z in (0, 1, 2))]
    booklet = altered(tmp_path, more=tank, t=rows)
    asked, plain = (
        assess(booklet, Loading({"T": Liquid(99, 1, way)})) for way in ("shift", "actual")
    )
    assert asked.gz.gz_m == approx(plain.gz.gz_m)
    assert "tank T: no shape is known, so the booklet's inertia is used" in asked.warnings


@pytest.mark.parametrize(
    ("hold", "mass_t", "slack"), [("1", 2000, 1), ("1", 4100, 0), ("2", 2000, 1)]
)
def test_water_in_a_hold_has_a_free_surface_until_it_is_pressed_up(tmp_path, hold, mass_t, slack):
    rows = [TABLE, *((z, 400 * z, 30, 0, 2 + z / 2) for z in (0, 5, 10))]
    booklet = altered(tmp_path, more=TABLE_HOLD, t=rows)
    (tmp_path / "c.toml").write_text(
        f'holds."{hold}" = {{ mass_t = {mass_t}, density_t_m3 = 1.025 }}'
    )
    condition = assess(booklet, read_condition(booklet, tmp_path / "c.toml"))
    assert condition.free_surface_m * condition.displacement_t == approx(slack * 1.025 * 20**4 / 12)
    assert any("estimated" in each for each in condition.warnings) == (hold == "2")


def test_a_heap_is_a_cone_until_it_meets_the_sides_and_is_level_in_a_full_hold(barge):
    def heaped_less_level(volume_m3):
        level = Loading(holds={"1": Bulk(volume_m3, 1.0)})
        both = [
            assess(barge, each, stations_m=[90])
            for each in (replace(level, stows={"1": Stow(repose_deg=40)}), level)
        ]
        at = both[0].strength.x_m.searchsorted(90)
        rise_m = (both[0].vcg_m - both[1].vcg_m) * both[0].displacement_t / volume_m3
        return rise_m, (both[0].strength.bending_knm[at] - both[1].strength.bending_knm[at]) / G

    peak_m = 9 * math.tan(math.radians(40))
    cone_m3 = math.pi * 9**2 * peak_m / 3
    # Half a cone has its centre r / π from the axis; half a level cargo, a quarter of the hold.
    expected = peak_m / 4 - cone_m3 / 800, cone_m3 / 2 * (9 / math.pi - 5)
    assert heaped_less_level(cone_m3) == approx(expected, rel=0.015)
    assert heaped_less_level(4000) == approx((0, 0), abs=1)


def test_cargo_in_a_parallel_hold_whose_centre_is_off_its_middle_stops_short_of_one_end(tmp_path):
    rows = [TABLE, *((z, 360 * z, 29, 0, 2 + z / 2) for z in (0, 5, 10))]
    in_hold = Loading(holds={"2": Bulk(1800, 1.0)})
    same = Loading(
        weights=(Weight(name="A", mass_t=1800, lcg_m=29, vcg_m=4.5, x_aft_m=20, x_fore_m=38),)
    )
    booklet = altered(tmp_path, more=TABLE_HOLD, t=rows)
    booklet = replace(booklet, holds={"2": booklet.holds["2"]})
    found, expected = (assess(booklet, each).strength for each in (in_hold, same))
    assert found.shear_kn == approx(expected.shear_kn, abs=0.1)
    assert found.bending_knm == approx(expected.bending_knm, abs=1)


def test_cargo_in_a_hold_with_a_mesh_lies_as_its_sections_run(tmp_path):
    # In plan it is two wedges that meet at mid-length, so its LCG alone tells nothing.
    sides = [[(x, y, 2), (x, y, 12)] for x, y in ((20, 0.01), (30, 10), (40, 0.01))]
    mesh = loft(np.array(sides, float))
    (tmp_path / "hold.stl").write_bytes(binary_stl(mesh.vertices_m[mesh.faces]))
    rows = [TABLE, *((z, 200.2 * z, 30, 0, 2 + z / 2) for z in (0, 5, 10))]
    more = TABLE_HOLD + 'shape = { kind = "mesh", file = "hold.stl" }\n'
    booklet = altered(tmp_path, more=more, t=rows)
    even = Weight(name="A", mass_t=1000, lcg_m=30, vcg_m=4.5, x_aft_m=20, x_fore_m=40)
    found, level = (
        assess(booklet, each).strength
        for each in (Loading(holds={"2": Bulk(1000, 1)}), Loading(weights=(even,)))
    )
    more_tm = np.interp(30, found.x_m, found.bending_knm - level.bending_knm) / G
    # Each half has its centre a third of its length from the middle. The strips are 1 m long.
    assert 5 + more_tm / 500 == approx(10 / 3, abs=0.03)


def test_shear_is_corrected_at_a_bulkhead_by_the_worse_of_its_two_sides(tmp_path):
    shape = 'shape = { kind = "box", y_min_m = -10, y_max_m = 10, z_min_m = 2, z_max_m = 12 }\n'
    more = "".join(
        f'[[holds]]\nid = "{id}"\nx_aft_m = {x}\nx_fore_m = {x + 20}\n{shape}'
        for id, x in (("2", 40), ("3", 20))
    )
    factors = "shear_factors = [0.25, 0.25]"
    (tmp_path / "holds.toml").write_text(
        f'holds = [{{ id = "2", {factors} }}, {{ id = "3", {factors} }}]'
    )
    strength = assess(altered(tmp_path, more=more), Loading(holds={"2": Bulk(1000, 1)})).strength
    # Uncorrected: -200, -400 and 400 t. The net loads are -200 t in hold 3 and 800 t in hold 2.
    shear_t = np.interp([20, 40, 50, 60], strength.x_m, strength.shear_kn) / G
    assert shear_t == approx([-250, -350, 0, 400], abs=0.01)


def test_a_weights_side_area_adds_to_the_wind(barge):
    logs = Weight(name="Logs", mass_t=0, lcg_m=50, vcg_m=14, side_area_m2=300)
    loading = Loading(weights=(*at_six_metres().weights, logs))
    lever_m = 504 * (600 * (9 - 3) + 300 * (14 - 3)) / (1000 * G * 12_300)
    assert assess_many(barge, loading).weather.wind_lever_m == approx([lever_m])


def test_ice_adds_its_mass_on_deck_and_sides_and_its_windage(barge):
    iced = assess_many(barge, at_six_metres(ice=True))
    side_t = 2 * 0.0075 * 1.05 * 1100  # at the lightest draft, with its centre at 6.5 m
    mass_t = 12_300 + 0.03 * 2000 + side_t
    assert iced.displacement_t == approx([mass_t])
    assert iced.masses.vcg_m == approx(
        [(12_300 * 7 + 60 * 12 + side_t * 6.5 * 1.1 / 1.05) / mass_t]
    )
    draft_m = mass_t / 2050
    moment_m3 = 100 * (12 - draft_m) * (1.1 * (12 + draft_m) / 2 - 1.05 * draft_m / 2)
    assert iced.weather.wind_lever_m == approx([504 * moment_m3 / (1000 * G * mass_t)])


@pytest.mark.parametrize("name", ["ballast-departure", "part-cargo"])
def test_level_cross_curves_give_nearly_what_trimmed_ones_do(tanker, tmp_path, name):
    folder = shutil.copytree(tanker.ship.folder, tmp_path / "ship")
    header, *rows = (folder / "cross_curves.csv").read_text().splitlines()
    level = [row for row in rows if float(row.partition(",")[0]) == 0]
    (folder / "cross_curves.csv").write_text("\n".join([header, *level]))
    loading, heels_deg = read_condition(tanker, name), range(0, 61, 5)
    found, true = (assess(each, loading) for each in (load_booklet(load_ship(folder)), tanker))
    assert true.trim_m < -2.7
    assert gz_at(found, heels_deg) == approx(gz_at(true, heels_deg), abs=0.04)
