"""A loading condition worked out on the hull and tank shapes themselves, with no tables.

It shares no code with `keelwatch.stability`, whose table method its figures are there to check.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from keelwatch.hull.build import Hull
from keelwatch.hull.capacity import contents
from keelwatch.hull.floating import float_freely, immersion_angle_deg
from keelwatch.hull.immersion import Planes, immerse
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.sections import section_areas_m2
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment
from keelwatch.tables.reader import read_table

_GRAVITY_M_S2 = 9.81
_HEELS_DEG = np.arange(0.0, 81.0)
_PRESSED_UP = 0.98
_STRIPS = 1000


class _Load(NamedTuple):
    """A mass spread evenly along its length, as it is in any prism."""

    mass_t: float
    x_aft_m: float
    x_fore_m: float
    tcg_m: float
    vcg_m: float
    free_surface_tm: float = 0.0


def direct_figures(ship: Ship, hull: Hull, condition: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a condition's [approved] table, for a ship that floats upright."""
    density_t_m3, lpp_m = condition["water_density_t_m3"], ship.particulars.lpp_m
    loads = np.array(list(_loads(ship, condition)))
    mass_t, x_aft_m, x_fore_m, tcg_m, vcg_m, free_surface_tm = loads.T
    displacement_t = mass_t.sum()
    volume_m3 = displacement_t / density_t_m3
    gravity_m = np.array([(x_aft_m + x_fore_m) / 2, tcg_m, vcg_m]) @ mass_t / displacement_t
    if abs(gravity_m[1]) > 1e-4:
        raise ValueError(f"'{condition['name']}' lists. Load both sides alike.")
    rise_m = free_surface_tm.sum() / displacement_t
    floating = float_freely(hull.mesh, volume_m3, gravity_m, _HEELS_DEG)
    gz_m = floating.gz_m - rise_m * np.sin(floating.planes.heel_rad)
    level = Planes(*(values[:1] for values in floating.planes))
    wet = immerse(hull.mesh, level)
    vcb_m = wet.centre_m(level)[2, 0]
    km_m = vcb_m + wet.transverse_inertia_m4[0] / volume_m3
    flooding_deg = immersion_angle_deg(floating, hull.openings_m)
    # A beam has no height: with G lowered to B, the loads balance along the keel and close.
    beam = float_freely(hull.mesh, volume_m3, (gravity_m[0], 0, vcb_m), 0.0).planes
    stations_m = _limit_stations_m(ship)
    return {
        "displacement_t": round(displacement_t, 1),
        "lcg_m": round(gravity_m[0], 3),
        "vcg_m": round(gravity_m[2], 3),
        "draft_fore_m": round(level.drafts_m(lpp_m)[0], 3),
        "draft_aft_m": round(level.drafts_m(0.0)[0], 3),
        "heel_deg": 0.0,
        "gm_m": round(km_m - gravity_m[2] - rise_m, 3),
        "area_0_30_m_rad": round(_area_m_rad(gz_m, 30), 3),
        "area_0_40_m_rad": round(_area_m_rad(gz_m, min(40, flooding_deg)), 3),
        "flooding_angle_deg": round(flooding_deg, 1),
        "gz": [{"heel_deg": _HEELS_DEG[at], "gz_m": round(gz_m[at], 3)} for at in range(5, 61, 5)],
        "strength": list(_strength(hull.mesh, beam, density_t_m3, loads, stations_m)),
    }


def _loads(ship: Ship, condition: Mapping[str, Any]) -> Iterator[_Load]:
    lightship = ship.particulars.lightship
    assert lightship and lightship.distribution
    blocks = read_table(ship.path(lightship.distribution))
    for block in zip(*map(blocks.numbers, ("mass_t", "x_aft_m", "x_fore_m")), strict=True):
        yield _Load(block[0], block[1], block[2], lightship.tcg_m, lightship.vcg_m)
    for tank_id, entry in condition.get("tanks", {}).items():
        tank, density_t_m3 = ship.tank(tank_id), entry["density_t_m3"]
        load, fill, inertia_m4 = _stow(ship, tank, entry["mass_t"], entry["mass_t"] / density_t_m3)
        slack = tank.carries_cargo or fill < _PRESSED_UP
        yield load._replace(free_surface_tm=slack * density_t_m3 * inertia_m4)
    holds = {hold.id: hold for hold in ship.particulars.holds}
    for hold_id, entry in condition.get("holds", {}).items():
        volume_m3 = entry["mass_t"] * entry["stowage_factor_m3_t"]
        yield _stow(ship, holds[hold_id], entry["mass_t"], volume_m3)[0]
    for weight in condition.get("weights", ()):
        yield _Load(*(weight[key] for key in _Load._fields[:5]))


def _stow(
    ship: Ship, part: Compartment, mass_t: float, volume_m3: float
) -> tuple[_Load, float, float]:
    """The load lying level, the share that it fills, and its surface's inertia."""
    solid, gross_m3 = ship.solid(part), volume_m3 / part.permeability
    assert solid and gross_m3 <= solid.capacity_m3, f"'{part.id}' overflows"
    level_m = np.array([solid.level_m(gross_m3)])
    _, _, tcg_m, vcg_m, inertia_m4 = contents(ship.mesh(part), level_m)[:, 0]
    load = _Load(mass_t, part.x_aft_m, part.x_fore_m, tcg_m, vcg_m)
    return load, gross_m3 / solid.capacity_m3, inertia_m4


def _area_m_rad(gz_m: Floats, to_deg: float) -> float:
    heels_deg = np.linspace(0, to_deg, 200)
    return float(np.trapezoid(np.interp(heels_deg, _HEELS_DEG, gz_m), np.radians(heels_deg)))


def _limit_stations_m(ship: Ship) -> list[float]:
    assert ship.particulars.tables.strength_limits
    limits = read_table(ship.path(ship.particulars.tables.strength_limits))
    return sorted(set(limits.numbers("x_m")))[1:-1]


def _strength(
    mesh: Mesh, water: Planes, density_t_m3: float, loads: Floats, stations_m: Sequence[float]
) -> Iterator[dict[str, float]]:
    edges_m = np.linspace(mesh.low_m[0], mesh.high_m[0], _STRIPS + 1)
    middles_m = (edges_m[:-1] + edges_m[1:]) / 2
    areas_m2 = np.concatenate([section_areas_m2(mesh, x, water.drafts_m(x)) for x in middles_m])
    # Buoyancy is so many more loads, acting upwards.
    mass_t = np.concatenate([loads[:, 0], -density_t_m3 * areas_m2 * np.diff(edges_m)])
    aft_m = np.concatenate([loads[:, 1], edges_m[:-1]])
    fore_m = np.concatenate([loads[:, 2], edges_m[1:]])
    for x_m in stations_m:
        ends_m = np.clip(x_m, aft_m, fore_m)
        forces_kn = _GRAVITY_M_S2 * mass_t * (ends_m - aft_m) / (fore_m - aft_m)
        yield {
            "x_m": x_m,
            "shear_kn": round(forces_kn.sum(), 0),
            "bending_knm": round(forces_kn @ (x_m - (aft_m + ends_m) / 2), -1),
        }
