import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwatch.errors import InputError
from keelwatch.hull.capacity import capacity_sheet
from keelwatch.hull.mesh import extrude
from keelwatch.hull.solid import MeshSolid
from keelwatch.ship import load_ship
from keelwatch.tanks.solids import Prism, Surface
from tests.support.cli import answer
from tests.support.meshes import binary_stl, box, without_side
from tests.support.rig import Rig
from tests.support.ships import barge

WING = [(0, 0), (10, 0), (10, 12), (8, 12), (8, 2), (0, 2)]
AS_MESH, AS_PRISM = MeshSolid(extrude(WING, 80, 96)), Prism(WING, 80, 96)
TANK = box((40, -5, 1), (60, 5, 11))


def mesh_barge(folder, corners, unit="m"):
    barge(folder, cargo=["A"], ballast=[])
    settings = folder / "ship.toml"
    shape = f'shape = {{ kind = "mesh", file = "a.stl", unit = "{unit}" }}\n# '
    settings.write_text(settings.read_text().replace("shape = ", shape))
    (folder / "a.stl").write_bytes(binary_stl(corners))
    return load_ship(folder)


@given(st.floats(-1, 13), st.floats(-0.05, 0.05), st.floats(-0.6, 0.6))
def test_a_mesh_agrees_with_the_prisms_closed_form(level_m, tan_trim, tan_heel):
    surface = Surface(level_m - 88 * tan_trim - 5 * tan_heel, tan_trim, tan_heel)
    volume_m3 = AS_PRISM.volume_m3(surface)
    assert AS_MESH.volume_m3(surface) == pytest.approx(volume_m3, abs=1e-6)
    assert AS_MESH.level_m(volume_m3) == pytest.approx(AS_PRISM.level_m(volume_m3), abs=1e-6)


def test_a_mesh_tank_answers_keelwatch_tank(tmp_path):
    mesh_barge(tmp_path, TANK * 1000, "mm")
    found = answer("tank", tmp_path, "A", "--sounding", 5, "--trim", -2)
    assert (found["volume_m3"], found["even_keel_sounding_m"]) == pytest.approx((968, 4.84))


def test_a_mesh_tank_is_followed_live(tmp_path):
    rig = Rig(mesh_barge(tmp_path, TANK))
    rig.read({"tank.A.ullage": 6.0, "hull.heel": 3.0, "hull.trim": -2.0})
    assert (rig.states["A"].volume_m3, rig.states["A"].quality) == (pytest.approx(968), "good")


@pytest.mark.parametrize(
    ("corners", "said"),
    [(TANK * 1000, "give the shape its unit"), (without_side(TANK, 2, 11), "open at")],
)
def test_a_misplaced_or_open_tank_is_refused(tmp_path, corners, said):
    with pytest.raises(InputError, match=f"a.stl: .*{said}"):
        mesh_barge(tmp_path, corners).calibration("A")


def test_a_ship_without_a_mesh_needs_no_numpy(tmp_path):
    barge(tmp_path)
    script = (
        "import pathlib, sys; from keelwatch.ship import load_ship;"
        "load_ship(pathlib.Path(sys.argv[1])).calibrations; print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path]).strip() == b"False"


def test_a_vees_table_meets_its_closed_forms():
    sheet = capacity_sheet(extrude([(2, 1), (6, 5), (-2, 5)], 10, 30), 1.0, permeability=0.9)
    depth_m, volume_m3, lcg_m, tcg_m, vcg_m, inertia_m4 = np.array(sheet.rows).T
    assert (depth_m[0], depth_m[-1], inertia_m4[-1]) == (0, 4, 0)
    assert volume_m3 == pytest.approx(0.9 * 20 * depth_m**2)
    assert (lcg_m, tcg_m) == (pytest.approx(20), pytest.approx(2))
    assert vcg_m == pytest.approx(1 + 2 * depth_m / 3)
    assert inertia_m4[:-1] == pytest.approx(20 * (2 * depth_m[:-1]) ** 3 / 12, abs=1e-9)


def test_rows_close_up_where_the_breadth_jumps():
    section = [(y, z and z + 0.13) for y, z in WING]
    sheet = capacity_sheet(extrude(section, 80, 96), 0.0, 1.0)
    soundings_m, volumes_m3, *_, inertias_m4 = np.array(sheet.rows).T
    assert np.interp(2.13, soundings_m, volumes_m3) == pytest.approx(16 * 21.3, abs=0.3)
    found_m4 = np.interp([2.11, 2.15, 12.1], soundings_m, inertias_m4)
    assert found_m4 == pytest.approx(16 * np.array([10, 2, 2]) ** 3 / 12)
