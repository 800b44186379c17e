import re
import shutil

import numpy as np
import pytest

from keelwatch.hull.repair import encloses
from keelwatch.ship import load_ship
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


def test_her_files_are_what_her_geometry_gives(ship, tmp_path):
    fresh = shutil.copytree(ship.folder, tmp_path / "ship")
    regenerate(fresh, DESIGNS[ship.folder.name])
    for path in fresh.rglob("*.*"):
        kept = ship.folder / path.relative_to(fresh)
        new, old = (np.array(NUMBER.findall(each.read_text()), float) for each in (path, kept))
        # Another processor may round a last digit the other way.
        np.testing.assert_allclose(
            old, new, rtol=3e-3, atol=1.1e-3, err_msg=f"{kept}: run python -m keelwatch_sim.ships"
        )
