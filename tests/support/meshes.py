"""Surfaces whose answers have closed forms, and the files that hold them."""

import struct

import numpy as np
import trimesh

from keelwatch.ship.particulars import Particulars


def particulars(lpp_m=100.0, breadth_m=20.0, depth_m=12.0, summer_draft_m=8.0):
    sizes = {"lpp_m": lpp_m, "breadth_m": breadth_m, "depth_m": depth_m}
    return Particulars(format=1, name="Test", type="other", summer_draft_m=summer_draft_m, **sizes)


def box(low=(0, -10, 0), high=(100, 10, 12), halvings=0):
    """Triangles' corners. By default, the barge of `particulars()`."""
    made = trimesh.creation.box(bounds=[low, high])
    for _ in range(halvings):
        made = made.subdivide()
    return np.array(made.triangles)


def without_side(corners, axis, level):
    return corners[~np.isclose(corners[..., axis], level).all(axis=1)]


def binary_stl(corners, header=b""):
    records = (struct.pack("<12fH", 0, 0, 0, *each.ravel(), 0) for each in corners)
    return header.ljust(80) + struct.pack("<I", len(corners)) + b"".join(records)


def text_stl(corners):
    lines = ["solid hull"]
    for each in corners:
        vertices = [f"      vertex {x:.6e} {y:.6e} {z:.6e}" for x, y, z in each]
        lines += ["  facet normal 0 0 0", "    outer loop", *vertices, "    endloop", "  endfacet"]
    return "\n".join([*lines, "endsolid hull", ""])
