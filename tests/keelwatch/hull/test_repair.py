from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

from keelwatch.errors import InputError
from keelwatch.hull.immersion import immerse, upright
from keelwatch.hull.repair import closed_mesh
from tests.support.meshes import box, without_side

PATH = Path("hull.stl")
FINE = box(halvings=2)
STARBOARD = box(low=(0, 0, 0))
RANDOM = np.random.default_rng(3)


def cracked():
    """The ship's ends are meshed more finely than its middle, and stand 4 mm away from it."""
    middle = without_side(without_side(box((30, -10, 0), (70, 10, 12)), 0, 30), 0, 70)
    aft = without_side(box((0, -10, 0), (29.996, 10, 12), 2), 0, 29.996)
    fore = without_side(box((70.004, -10, 0), (100, 10, 12), 1), 0, 70.004)
    return np.vstack([aft, middle[:, ::-1], fore])


@pytest.mark.parametrize(
    ("corners", "said"),
    [
        (FINE, ""),
        (FINE[:, ::-1], ""),
        (np.where(RANDOM.random((len(FINE), 1, 1)) < 0.5, FINE, FINE[:, ::-1]), ""),
        (np.vstack([FINE, FINE[:9], FINE[:5, [0, 0, 1]]]), ""),
        (np.vstack([box(high=(50, 10, 12)), box(low=(50, -10, 0))]), ""),
        (FINE + RANDOM.normal(0, 1e-4, FINE.shape), "stitched"),
        (cracked(), "stitched"),
        (without_side(FINE, 2, 12), "deck"),
        (without_side(FINE, 2, 0), "flat of bottom"),
        (without_side(without_side(FINE, 2, 12), 0, 0), "deck"),
        (STARBOARD, "mirrored"),
        (without_side(STARBOARD, 1, 0), "mirrored"),
        (without_side(without_side(STARBOARD, 1, 0), 2, 12) * (1, -1, 1), "mirrored"),
    ],
)
def test_a_flawed_barge_is_mended_and_the_user_is_told(corners, said):
    mesh, notes = closed_mesh(corners, PATH, hull_depth_m=12)
    wet = immerse(mesh, upright([6, 13]))
    assert wet.volume_m3 == pytest.approx([12_000, 24_000], rel=2e-4)
    assert wet.transverse_inertia_m4[0] == pytest.approx(100 * 20**3 / 12, rel=2e-4)
    assert said in " ".join(notes) and bool(said) == bool(notes)


def test_an_open_deck_is_closed_along_its_sheer():
    corners = without_side(FINE, 2, 12).copy()
    corners[..., 2] *= 1 + np.abs(corners[..., 0] - 50) / 200
    mesh, _ = closed_mesh(corners, PATH, hull_depth_m=12)
    assert mesh.volume_m3 == pytest.approx(24_000 * 1.125)


def test_twin_hulls_both_count():
    corners = np.vstack([box(high=(100, -5, 12)), box(low=(0, 5, 0))[:, ::-1]])
    assert closed_mesh(corners, PATH, 12).mesh.volume_m3 == pytest.approx(12_000)


@pytest.mark.parametrize(
    ("corners", "depth_m", "said"),
    [
        (without_side(FINE, 0, 100), 12, "open at x = 100.00"),
        (without_side(FINE, 2, 12), None, "open at .* z = 12.00"),
        (without_side(STARBOARD, 1, 0), None, "open at .* y = 0.00"),
        (np.vstack([FINE, box((40, -5, 2), (60, 5, 9))]), 12, "inside another"),
        (np.vstack([box(high=(60, 10, 12), halvings=2), box((40, -9, 1))]), 12, "inside another"),
        (np.vstack([FINE, FINE[:, ::-1]]), 12, "encloses nothing"),
        (np.vstack([box((x, -9, 0), (x + 1, 9, 9)) for x in range(0, 99, 3)]), 12, "separate"),
        (RANDOM.random((4000, 3, 3)), 12, "12,000 edges are open"),
        (np.vstack([FINE, 5 + RANDOM.random((500, 3, 3)) * (90, 0.02, 0.02)]), 12, "open at"),
    ],
)
def test_what_cannot_be_mended_is_refused_by_place(corners, depth_m, said):
    with pytest.raises(InputError, match=f"hull.stl: .*{said}"):
        closed_mesh(corners, PATH, depth_m)


BALL = trimesh.creation.icosphere(3, radius=5.0)


@given(st.integers(0, 2**32), st.integers(1, 30))
def test_a_holed_surface_is_refused_or_right(seed, holes):
    corners = np.random.default_rng(seed).permutation(np.array(BALL.triangles))[holes:]
    try:
        mesh, notes = closed_mesh(corners, PATH)
    except InputError as error:
        assert "open at" in str(error)
    else:
        assert mesh.volume_m3 == pytest.approx(BALL.volume, rel=1e-3)
        assert "patched" in notes[-1]
