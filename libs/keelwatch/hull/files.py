"""Hull and tank files, read and held against what ship.toml says of them."""

from pathlib import Path

import numpy as np

from keelwatch.errors import InputError
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.offsets import read_offsets
from keelwatch.hull.repair import Repaired, closed_mesh
from keelwatch.hull.stl import read_stl
from keelwatch.ship.particulars import Compartment, Particulars
from keelwatch.ship.subdivision import FloodableSpace
from keelwatch.tanks.shapes import UNITS_M, LengthUnit

_OVERHANG = 0.15  # of the length, beyond either perpendicular
_SHORTFALL = 0.05  # of a main dimension
_FLARE = 0.25  # of the breadth


def read_hull(
    path: Path,
    ship: Particulars,
    *,
    unit: LengthUnit = "m",
    aft_perpendicular_m: float = 0.0,
    baseline_m: float = 0.0,
    fair: bool = True,
) -> Repaired:
    """A hull from an STL file or a table of offsets.

    `aft_perpendicular_m` and `baseline_m` say where those lie in the file's own axes.
    """
    origin_m = np.array([aft_perpendicular_m, 0.0, baseline_m])
    if path.suffix.casefold() == ".stl":
        corners_m = read_stl(path) * UNITS_M[unit] - origin_m
        _check_placing(path, corners_m.reshape(-1, 3), ship, unit)
        mesh, notes = closed_mesh(corners_m, path, ship.depth_m)
    else:
        mesh, notes = read_offsets(path, ship, UNITS_M[unit], fair), []
        mesh = Mesh(mesh.vertices_m - origin_m, mesh.faces)
        _check_placing(path, mesh.vertices_m, ship, unit)
    _check_breadth(path, mesh, ship)
    low_m, high_m = mesh.low_m[2], mesh.high_m[2]
    if low_m < -0.01 * ship.depth_m:
        notes.append(f"it reaches {-low_m:.2f} m below the baseline")
    if high_m < 0.99 * ship.depth_m:
        notes.append(f"it stops at {high_m:.2f} m, below the deck, so large heels lack buoyancy")
    if high_m > 1.01 * ship.depth_m:
        notes.append(
            f"it rises above the deck to {high_m:.2f} m, and all that counts as watertight"
        )
    return Repaired(mesh, notes)


def read_compartment(path: Path, unit: LengthUnit, part: Compartment | FloodableSpace) -> Mesh:
    corners_m = read_stl(path) * UNITS_M[unit]
    aft_m, fore_m = corners_m[..., 0].min(), corners_m[..., 0].max()
    allowed_m = 0.1 + _SHORTFALL * (part.x_fore_m - part.x_aft_m)
    if max(abs(aft_m - part.x_aft_m), abs(fore_m - part.x_fore_m)) > allowed_m:
        raise InputError(
            f"{path}: it runs from x = {aft_m:g} to {fore_m:g} m, but '{part.id}' from "
            f"{part.x_aft_m:g} to {part.x_fore_m:g} m. Draw it in the ship's axes, "
            "and give the shape its unit."
        )
    return closed_mesh(corners_m, path).mesh


def _check_placing(path: Path, points_m: Floats, ship: Particulars, unit: LengthUnit) -> None:
    """A wrong unit or origin gives tables that look sound, and are not."""
    (aft_m, _, low_m), (fore_m, _, high_m) = points_m.min(axis=0), points_m.max(axis=0)
    lpp_m, depth_m = ship.lpp_m, ship.depth_m
    fitting = [
        name
        for name, size_m in UNITS_M.items()
        if -_SHORTFALL <= (fore_m - aft_m) * size_m / UNITS_M[unit] / lpp_m - 1 <= 2 * _OVERHANG
    ]
    if unit not in fitting:
        cure = f"Give --unit {fitting[0]}." if fitting else "Draw the full size, with x forward."
        raise InputError(
            f"{path}: the hull is {fore_m - aft_m:g} m long, but lpp_m is {lpp_m:g}. {cure}"
        )
    if not all(-_SHORTFALL <= m / lpp_m <= _OVERHANG for m in (-aft_m, fore_m - lpp_m)):
        raise InputError(
            f"{path}: the hull runs from x = {aft_m:g} to {fore_m:g} m, not from about 0 to "
            f"{lpp_m:g}. Say where the aft perpendicular is in the file with --aft-perpendicular."
        )
    # A dome or a skeg may hang below the baseline, but then the deck is still in its place.
    sunk = low_m < -0.01 * depth_m and high_m < 0.99 * depth_m
    if sunk or not -depth_m / 3 <= low_m <= 0.01 * depth_m:
        raise InputError(
            f"{path}: the hull runs from z = {low_m:g} to {high_m:g} m, not from 0 to about "
            f"{depth_m:g}. Say where the baseline is in the file with --baseline."
        )
    if high_m <= (ship.summer_draft_m or depth_m / 2):
        raise InputError(f"{path}: the hull stops at z = {high_m:g} m. Draw it up to the deck.")


def _check_breadth(path: Path, mesh: Mesh, ship: Particulars) -> None:
    sides_m = (-mesh.low_m[1], mesh.high_m[1])
    even = abs(sides_m[0] - sides_m[1]) <= 0.01 * ship.breadth_m
    if not even or not -_SHORTFALL <= sum(sides_m) / ship.breadth_m - 1 <= _FLARE:
        raise InputError(
            f"{path}: the hull runs from y = {mesh.low_m[1]:g} to {mesh.high_m[1]:g} m, but "
            f"breadth_m is {ship.breadth_m:g}. Check both, with the centreline at y = 0."
        )
