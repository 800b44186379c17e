"""Rewriting a demo ship's tables, and its conditions' figures, from its geometry."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from keelwatch.hull.booklet import usual_grid
from keelwatch.hull.build import Hull, Target, build_sheets, find_targets, save_sheets
from keelwatch.hull.sheets import Sheet, multiples
from keelwatch.ship import Ship, load_ship
from keelwatch_sim.ships.designs import Design
from keelwatch_sim.ships.direct import direct_figures
from keelwatch_sim.ships.grain import grain_sheet

_HEADING = "# Computed directly on the hull's mesh, and approved by nobody.\n[approved]\n"


def regenerate(folder: Path, design: Design) -> None:
    ship = load_ship(folder)
    mesh = design.hull(ship.particulars)
    hull = Hull(mesh, usual_grid(ship.particulars, mesh), design.openings_m)
    sheets = build_sheets(ship, hull, find_targets(ship, hull))
    sheets[Target("tables", "windage", "windage.csv")] = _windage(ship, design, hull)
    save_sheets(ship, sheets)
    for hold in ship.particulars.holds:
        if hold.grain:
            ship.path(hold.grain.table).write_text(grain_sheet(ship.mesh(hold)).csv())
    for path in folder.glob("conditions/*.toml"):
        loading = path.read_text().partition(_HEADING)[0]
        figures = direct_figures(ship, hull, tomllib.loads(loading))
        path.write_text(f"{loading.rstrip()}\n\n{_HEADING}{_as_toml(figures)}")


def _windage(ship: Ship, design: Design, hull: Hull) -> Sheet:
    rows = []
    for draft_m in multiples(0.5, hull.grid.drafts_m[0], hull.grid.drafts_m[-1] + 0.49):
        z_m = np.linspace(draft_m, ship.particulars.depth_m, 200)
        length_m = design.profile_length_m(z_m)
        area_m2, moment_m3 = np.trapezoid(length_m, z_m), np.trapezoid(length_m * z_m, z_m)
        for block in design.upperworks:
            block_m2 = block.length_m * (block.z_high_m - block.z_low_m)
            area_m2 += block_m2
            moment_m3 += block_m2 * (block.z_low_m + block.z_high_m) / 2
        rows.append((draft_m, float(area_m2), float(moment_m3 / area_m2)))
    return Sheet(("draft_m", "area_m2", "centroid_z_m"), rows)


def _as_toml(figures: Mapping[str, Any]) -> str:
    def pairs(row: Mapping[str, float]) -> str:
        return ", ".join(f"{key} = {value + 0.0}" for key, value in row.items())

    lines = []
    for key, value in figures.items():
        if isinstance(value, list):
            lines += [f"{key} = [", *(f"  {{ {pairs(row)} }}," for row in value), "]"]
        else:
            lines.append(pairs({key: value}))
    return "\n".join(lines) + "\n"
