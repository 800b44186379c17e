import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from keelwatch.hull.repair import encloses
from keelwatch.hull.stl import read_stl
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Liquid, Loading, assess, load_booklet, read_condition
from keelwatch.stability.approved import rerun_approved
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.ships.designs import DESIGNS
from keelwatch_sim.ships.regenerate import regenerate

NUMBER = re.compile(r"-?\d+\.?\d*")


@pytest.fixture(params=DESIGNS)
def ship(request):
    return load_ship(SHIPS / request.param)


def test_the_hull_contains_every_tank_and_hold(ship):
    hull = DESIGNS[ship.folder.name].hull(ship.particulars)
    corners_m = hull.vertices_m[hull.faces]
    for part in (*ship.particulars.tanks, *ship.particulars.holds):
        points_m = ship.mesh(part).vertices_m
        points_m = points_m + 0.003 * np.sign(points_m.mean(axis=0) - points_m)
        for point_m in points_m[:: 1 + len(points_m) // 20]:
            assert encloses(corners_m, point_m), part.id


def test_the_flooding_angles_are_for_the_ships_unprotected_openings(ship):
    listed = [each for each in ship.particulars.openings if each.kind == "unprotected"]
    points_m = {(each.x_m, abs(each.y_m), each.z_m) for each in listed}
    assert points_m == set(DESIGNS[ship.folder.name].openings_m)


def test_the_files_are_what_its_geometry_gives(ship, tmp_path):
    fresh = shutil.copytree(ship.folder, tmp_path / "ship")
    regenerate(fresh, DESIGNS[ship.folder.name])
    for path in fresh.rglob("*.*"):
        kept = ship.folder / path.relative_to(fresh)
        if path.suffix == ".stl":
            np.testing.assert_allclose(read_stl(kept), read_stl(path), atol=1e-4)
            continue
        new, old = (np.array(NUMBER.findall(each.read_text()), float) for each in (path, kept))
        # Another processor may round a last digit the other way.
        np.testing.assert_allclose(
            old, new, rtol=3e-3, atol=1.1e-3, err_msg=f"{kept}: run python -m keelwatch_sim.ships"
        )


def test_the_conditions_pass_and_the_tables_agree_with_the_mesh(ship):
    booklet = load_booklet(ship)
    reruns = rerun_approved(booklet)
    assert len(reruns) >= 4
    for rerun in reruns:
        assert [each for each in rerun.differences if not each.within] == [], rerun.name
        assert assess(booklet, read_condition(booklet, rerun.path)).verdict == "within limits"


def test_the_tables_cover_the_lightship(ship):
    assert assess(load_booklet(ship), Loading(mode="harbour")).doubts == ()


@pytest.mark.parametrize("name", ["demo-tanker", "demo-bulk-carrier"])
def test_cargo_heaped_amidships_breaks_even_the_harbour_limit(name):
    booklet = load_booklet(ship := load_ship(SHIPS / name))
    loading = Loading(mode="harbour")
    if ship.particulars.holds:
        loading = replace(loading, holds=dict.fromkeys("345", Bulk(20_000, 0.4)))
    else:
        tanks = [number + side for number in "2345" for side in "PS"]
        loading = replace(loading, tanks=dict.fromkeys(tanks, Liquid(3900, 0.84)))
    assert any("bending" in each.code for each in assess(booklet, loading).failures)
