"""A box barge of 100 by 20 by 12 m with a whole booklet, all of it from closed forms."""

import math
from dataclasses import replace
from functools import cache

from keelwatch.ship import load_ship
from keelwatch.stability import Loading, Weight, load_booklet

L, B, D, SEA, G = 100.0, 20.0, 12.0, 1.025, 9.81
LIGHT_T, LIGHT_KG = 4100.0, 7.0  # evenly spread: the ship then draws 2 m
DRAFTS = [1 + step / 4 for step in range(37)]
ANGLES = range(0, 65, 5)

_HEAD = f"""
format = 1
name = "Box"
type = "tanker"
lpp_m = {L}
breadth_m = {B}
depth_m = {D}
summer_draft_m = 9.0
least_draft_fore_m = 1.5
frames = [{{ number = 0, x_m = 0.0 }}, {{ number = 40, x_m = 20.0 }},
  {{ number = 140, x_m = 100.0 }}]
draft_marks = {{ x_aft_m = 5.0, x_mid_m = 49.0, x_fore_m = 97.0, keel_thickness_m = 0.02 }}
propeller = {{ x_m = 2.0, z_m = 1.0, diameter_m = 1.8 }}
bridge_view = {{ eye_x_m = 10.0, eye_z_m = 30.0, bow_x_m = 100.0, bow_z_m = 12.0 }}
"""
# Kind, id, use, then x, y and z from and to.
_SPACES = [
    ("tanks", "AFT", "ballast", 0, 20, -10, 10, 0, 2),
    ("tanks", "MID", "cargo", 40, 60, -10, 10, 0, 10),
    ("tanks", "WING", "ballast", 60, 80, 8, 10, 0, 10),
    ("holds", "1", None, 80, 100, -10, 10, 2, 12),
]


@cache
def kn_m(draft_m, heel_deg):
    """By clipping the ship's section with the waterline that keeps its area."""
    sin, cos = math.sin(math.radians(heel_deg)), math.cos(math.radians(heel_deg))
    box = [(-B / 2, 0), (B / 2, 0), (B / 2, D), (-B / 2, D)]
    corners = [(y * cos + z * sin, z * cos - y * sin) for y, z in box]
    low, high = -B, B
    for _ in range(40):
        level, wet = (low + high) / 2, []
        for (y1, z1), (y2, z2) in zip(corners, corners[1:] + corners[:1], strict=True):
            wet += [(y1, z1)] * (z1 < level)
            if (z1 < level) != (z2 < level):
                wet.append((y1 + (y2 - y1) * (level - z1) / (z2 - z1), level))
        edges = list(zip(wet, wet[1:] + wet[:1], strict=True))
        area = sum(a[0] * b[1] - b[0] * a[1] for a, b in edges) / 2
        low, high = (level, high) if area < B * draft_m else (low, level)
    return sum((a[0] + b[0]) * (a[0] * b[1] - b[0] * a[1]) for a, b in edges) / (6 * area)


def _tables(flooding_deg, bending_knm):
    stations = range(0, 101, 10)
    return {
        "hydrostatics": [
            (
                "draft_m",
                "displacement_t",
                "lcb_m",
                "vcb_m",
                "lcf_m",
                "km_m",
                "mct_tm_cm",
                "tpc_t_cm",
            ),
            *(
                (
                    t,
                    L * B * t * SEA,
                    50,
                    t / 2,
                    50,
                    t / 2 + B**2 / 12 / t,
                    SEA * B * L**2 / 1200,
                    20.5,
                )
                for t in DRAFTS
            ),
        ],
        "cross_curves": [
            ("draft_m", *ANGLES),
            *((t, *(f"{kn_m(t, angle):z.5f}" for angle in ANGLES)) for t in DRAFTS),
        ],
        "bonjean": [("x_m", 0, D), *((x, 0, B * D) for x in stations)],
        "strength_limits": [
            ("mode", "x_m", "shear_min_kn", "shear_max_kn", "sagging_knm", "hogging_knm"),
            *(
                (mode, x, -30_000, 30_000, -bending_knm * more, 0.8 * bending_knm * more)
                for mode, more in (("sea", 1), ("harbour", 1.25))
                for x in (0, 50, 100)
            ),
        ],
        "flooding_angles": at_any_draft(flooding_deg),
        "deck_edge_angles": [
            ("draft_m", "angle_deg"),
            *((t, math.degrees(math.atan((D - t) / 10))) for t in DRAFTS),
        ],
        "windage": [
            ("draft_m", "area_m2", "centroid_z_m"),
            *((t, L * (D - t), (D + t) / 2) for t in DRAFTS),
        ],
    }


def write_box(folder, without=(), flooding_deg=55, bending_knm=800_000, kg_m=LIGHT_KG):
    folder.mkdir(parents=True, exist_ok=True)
    text = _HEAD + f"[lightship]\nmass_t = {LIGHT_T}\nlcg_m = 50.0\nvcg_m = {kg_m}\n"
    if "distribution" not in without:
        text += 'distribution = "lightship.csv"\n'
        (folder / "lightship.csv").write_text(f"x_aft_m,x_fore_m,mass_t\n0,100,{LIGHT_T}\n")
    text += "[tables]\n"
    for name, rows in _tables(flooding_deg, bending_knm).items():
        if name not in without:
            text += f'{name} = "{name}.csv"\n'
            lines = (",".join(map(str, row)) + "\n" for row in rows)
            (folder / f"{name}.csv").write_text("".join(lines))
    for kind, id, use, x1, x2, y1, y2, z1, z2 in _SPACES:
        text += f'[[{kind}]]\nid = "{id}"\nx_aft_m = {x1}\nx_fore_m = {x2}\n'
        text += f'shape = {{ kind = "box", y_min_m = {y1}, y_max_m = {y2}, '
        text += f"z_min_m = {z1}, z_max_m = {z2} }}\n"
        if use:
            text += f'use = "{use}"\n'
            text += f"gauge = {{ x_m = {(x1 + x2) / 2}, y_m = {(y1 + y2) / 2}, z_m = {z1} }}\n"
    (folder / "ship.toml").write_text(text)
    return folder


def box(folder, **keys):
    return load_booklet(load_ship(write_box(folder, **keys)))


def evenly(mass_t, vcg_m, tcg_m=0.0, lcg_m=50.0):
    """A weight over the ship's whole length."""
    ends = {"x_aft_m": 0, "x_fore_m": L}
    return Weight(name="Cargo", mass_t=mass_t, lcg_m=lcg_m, tcg_m=tcg_m, vcg_m=vcg_m, **ends)


def altered(folder, ship=None, more="", without=(), **tables):
    """The barge with other tables, each given as rows, and with changes to its ship.toml.

    They are made up to try one thing, and fit no real hull, so they are taken as proved.
    """
    path = write_box(folder, without) / "ship.toml"
    text = path.read_text()
    for old, new in (ship or {}).items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text + more)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return replace(load_booklet(load_ship(folder)), disproofs=())


def at_six_metres(kg_m=7.0, tcg_m=0.0, lcg_m=50.0, **keys):
    """The barge at 12,300 t, of which the cargo is two thirds."""
    cargo = evenly(8200, 1.5 * kg_m - 3.5, 1.5 * tcg_m, 1.5 * lcg_m - 25)
    return Loading(weights=(cargo,), **keys)


def at_any_draft(angle_deg):
    """A table of flooding or deck edge angles."""
    return [("draft_m", "angle_deg"), (1, angle_deg), (10, angle_deg)]
