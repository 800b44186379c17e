"""A stability booklet's tables, from the hull."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from keelwatch.hull.floating import float_freely, immersion_angle_deg
from keelwatch.hull.immersion import immerse, upright
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.sections import section_areas_m2
from keelwatch.hull.sheets import Sheet, multiples, plain_number, round_step
from keelwatch.ship.particulars import Particulars
from keelwatch.tables.hull_table import HYDROSTATICS

HEELS_DEG = (0, 2, 5, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80)
_STATIONS = 100

Position = tuple[float, float, float]


@dataclass(frozen=True)
class Grid:
    """The rows of the tables. Drafts are amidships."""

    trims_m: Sequence[float]
    drafts_m: Sequence[float]


def usual_grid(ship: Particulars, mesh: Mesh) -> Grid:
    """From below any lightship to beyond the summer draft, and mostly by the stern."""
    trim_step_m, draft_step_m = round_step(ship.lpp_m / 250), round_step(ship.depth_m / 80)
    deck_m = min(ship.depth_m, float(mesh.high_m[2]))
    deepest_m = 0.85 * deck_m
    if summer_m := ship.summer_draft_m:
        deepest_m = min(1.1 * summer_m + draft_step_m, (summer_m + deck_m) / 2)
    return Grid(
        multiples(trim_step_m, -6 * trim_step_m, 2 * trim_step_m),
        multiples(draft_step_m, ship.depth_m / 20, deepest_m),
    )


def hydrostatics(
    mesh: Mesh, lpp_m: float, density_t_m3: float, trim_m: float, drafts_m: Sequence[float]
) -> dict[str, Floats]:
    """The upright hull's figures at each draft, by column name. MCT takes GML as BML."""
    planes = upright(drafts_m, trim_m, lpp_m)
    wet = immerse(mesh, planes)
    lcb_m, _, vcb_m = wet.centre_m(planes)
    bm_m = wet.transverse_inertia_m4 / np.maximum(wet.volume_m3, 1e-9)
    columns = (
        density_t_m3 * wet.volume_m3,
        lcb_m,
        vcb_m,
        wet.flotation_x_m(planes),
        vcb_m + bm_m * np.cos(planes.trim_rad),
        density_t_m3 * wet.longitudinal_inertia_m4 / (100 * lpp_m),
        density_t_m3 * wet.area_m2 / 100,
    )
    return dict(zip(HYDROSTATICS, columns, strict=True))


def hydrostatic_sheet(mesh: Mesh, ship: Particulars, grid: Grid) -> Sheet:
    rows: list[tuple[float, ...]] = []
    for trim_m in grid.trims_m:
        density_t_m3 = ship.tables.water_density_t_m3
        columns = hydrostatics(mesh, ship.lpp_m, density_t_m3, trim_m, grid.drafts_m)
        rows += [(trim_m, *row) for row in zip(grid.drafts_m, *columns.values(), strict=True)]
    return Sheet(("trim_m", "draft_m", *HYDROSTATICS), rows)


def heeled_sheets(
    mesh: Mesh,
    ship: Particulars,
    grid: Grid,
    openings_m: Sequence[Position] = (),
    on_row: Callable[[], None] = lambda: None,
) -> dict[str, Sheet]:
    """Free-trim cross curves and the angles of immersion, by their keys under [tables].

    Each row keeps the displacement and LCG of the upright hull at that trim and draft.
    """
    points_m = {"deck_edge_angles": [(ship.lpp_m / 2, ship.breadth_m / 2, ship.depth_m)]}
    if openings_m:
        # One table serves both sides, so an opening counts on whichever side is down.
        points_m["flooding_angles"] = [(x, abs(y), z) for x, y, z in openings_m]
    sines = np.sin(np.radians(HEELS_DEG))
    levers: list[tuple[float, ...]] = []
    angles: dict[str, list[tuple[float, ...]]] = {key: [] for key in points_m}
    for trim_m in grid.trims_m:
        planes = upright(grid.drafts_m, trim_m, ship.lpp_m)
        wet = immerse(mesh, planes)
        for draft_m, volume_m3, (lcb_m, _, vcb_m) in zip(
            grid.drafts_m, wet.volume_m3, wet.centre_m(planes).T, strict=True
        ):
            floating = float_freely(mesh, volume_m3, (lcb_m, 0.0, vcb_m), HEELS_DEG)
            levers.append((trim_m, draft_m, *(floating.gz_m + vcb_m * sines)))
            for key, rows in angles.items():
                angle_deg = immersion_angle_deg(floating, points_m[key])
                rows.append((trim_m, draft_m, round(angle_deg, 1)))
            on_row()
    return {
        "cross_curves": Sheet(("trim_m", "draft_m", *map(str, HEELS_DEG)), levers),
        **{key: Sheet(("trim_m", "draft_m", "angle_deg"), rows) for key, rows in angles.items()},
    }


def bonjean_sheet(mesh: Mesh, ship: Particulars) -> Sheet:
    """Section areas from end to end, and up to the top of the hull."""
    step_m = round_step(ship.depth_m / 40)
    drafts_m = multiples(step_m, 0, step_m * math.ceil(mesh.high_m[2] / step_m - 1e-6))
    stations_m = np.linspace(mesh.low_m[0], mesh.high_m[0], _STATIONS + 1).round(3)
    return Sheet(
        ("x_m", *map(plain_number, drafts_m)),
        [(x_m, *section_areas_m2(mesh, x_m, drafts_m).clip(0)) for x_m in stations_m],
    )
