"""A free-trim GZ curve on DTMB 5415 against navaltoolbox, and how reading a mesh scales."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from keelwatch.errors import InputError
from keelwatch.hull.booklet import heeled_sheets, usual_grid
from keelwatch.hull.files import read_hull
from keelwatch.hull.floating import float_freely
from keelwatch.hull.repair import closed_mesh
from keelwatch.hull.stl import MOST_TRIANGLES
from tests.benchmarks import Figure, percentile
from tests.support.meshes import binary_stl, box, particulars
from tests.support.needs import reference_data

HEELS_DEG = [5.0 * step for step in range(17)]
MASS_T, GRAVITY_M = 8635.0, (71.67, 0.0, 7.555)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        yield from _scaling(Path(folder) / "hull.stl")
    path, ship = reference_data() / "hulls/dtmb5415.stl", particulars(142, 19.06, 10.98, 6.15)
    mesh, _ = read_hull(path, ship)
    took_s, _ = _timed(lambda: heeled_sheets(mesh, ship, usual_grid(ship, mesh)), 1)
    yield Figure("All cross curves of DTMB 5415", took_s, "s")
    ours_s, ours = _timed(lambda: float_freely(mesh, MASS_T / 1.025, GRAVITY_M, HEELS_DEG), 101)
    yield Figure("17-angle free-trim GZ curve", 1000 * ours_s, "ms")
    peer = pytest.importorskip("navaltoolbox", reason="needs: pip install navaltoolbox")
    calculator = peer.StabilityCalculator(peer.Vessel(peer.Hull(str(path))), 1025.0)
    theirs_s, theirs = _timed(lambda: calculator.gz_curve(1000 * MASS_T, GRAVITY_M, HEELS_DEG), 11)
    yield Figure("The same by navaltoolbox", 1000 * theirs_s, "ms")
    yield Figure("Times faster than navaltoolbox", theirs_s / ours_s, "×", at_least=10)
    apart_m = np.abs(ours.gz_m - theirs.values()).max()
    yield Figure("Largest difference from navaltoolbox", 1000 * apart_m, "mm", at_most=5)


def _scaling(path):
    costs = []
    for halvings in (5, 7):  # 12,288 triangles, and 16 times as many
        corners_m = box(halvings=halvings)
        path.write_bytes(binary_stl(corners_m))
        took_s, _ = _timed(lambda: read_hull(path, particulars()), 3)
        tracemalloc.start()
        closed_mesh(corners_m, path)
        costs.append((took_s, tracemalloc.get_traced_memory()[1] / 2**20))
        tracemalloc.stop()
    (small_s, small_mb), (large_s, large_mb) = costs
    yield Figure("Reading and checking 196,608 triangles", large_s, "s")
    yield Figure("  time per triangle, against a 16th of the size", large_s / small_s / 16, "×")
    yield Figure("  the check's memory per triangle, likewise", large_mb / small_mb / 16, "×")
    count = MOST_TRIANGLES + 1
    path.write_bytes(bytes(80) + count.to_bytes(4, "little") + bytes(50 * count))
    took_s, _ = _timed(lambda: _refuse(path), 3)
    yield Figure("Refusing a mesh past the limit", took_s, "s", at_most=1)


def _refuse(path):
    with pytest.raises(InputError, match="triangles"):
        read_hull(path, particulars())


def _timed(work, repeats):
    """The median wall time, and the result."""
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        result = work()
        times_s.append(time.perf_counter() - start_s)
    return percentile(times_s, 0.5), result
