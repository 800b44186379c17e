"""Still-water shear force and bending moment of a flooded ship (IACS UR S17)."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from keelwatch import limits
from keelwatch.damage.floating import Flooded, Waters, float_heeled
from keelwatch.damage.flooding import after_outflow, liquid_in
from keelwatch.damage.spaces import Space, Subdivision
from keelwatch.damage.survival import Rest, judged
from keelwatch.hull.cutting import aft_of, behind
from keelwatch.hull.immersion import Planes, immerse
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.solid import MeshSolid
from keelwatch.limits import Limit
from keelwatch.stability import Booklet, Criterion, Loading
from keelwatch.stability.girder_tables import Bonjean, Limits, read_one_set_of_limits
from keelwatch.stability.hold_spread import hold_strips
from keelwatch.stability.masses import Masses
from keelwatch.stability.strength import GRAVITY_M_S2, Strength, hull_girder

USUAL_FILE = "strength_limits_flooded.csv"
_WITHIN_CARGO = 0.3  # the share of ore, cement or coal that water fills


class FloodedStrength(NamedTuple):
    curves: Strength
    criteria: tuple[Criterion, Criterion]  # shear, and bending
    limits: Literal["flooded", "sea"]  # the second for a ship that has no flooded limits


def read_flooded_limits(booklet: Booklet) -> Limits | None:
    """From the file that ship.toml names, or else from the usual one if it is there.

    Wherever it gives no limit, the sea's applies.
    """
    named = booklet.ship.particulars.damage.strength_limits
    path = booklet.ship.path(named or USUAL_FILE)
    if not (named or path.is_file()):
        return None
    return read_one_set_of_limits(path, booklet.limits.get("sea"))


def flooded_strength(
    booklet: Booklet,
    subdivision: Subdivision,
    flooded_limits: Limits | None,
    loading: Loading,
    spaces: Sequence[str],
    rest: Rest,
) -> FloodedStrength | None:
    """At the heel of rest. None without the lightship's distribution or any limits.

    The sea limits are the stricter, so a ship without flooded limits passes within them. Beyond
    them it is not assessed.
    """
    bounds, spread = flooded_limits or booklet.limits.get("sea"), booklet.lightship_spread
    if spread is None or bounds is None:
        return None
    masses, hull = after_outflow(booklet, loading, frozenset(spaces)), subdivision.hull
    lost = [part for id in spaces for part in _open_to_the_sea(subdivision.space(id), loading)]
    waters = Waters(hull, [solid for solid, _ in lost], loading.water_density_t_m3)
    shares = [1.0, *(-share for _, share in lost)]
    if not (plane := _as_a_beam(waters, shares, masses, rest)):
        return None
    x_m = np.unique(np.concatenate([booklet.stations_m, bounds.x_m, hull.high_m[:1]]))
    up, height_m = plane.axes()[2, :, 0], float(plane.height_m[0])
    wet = [aft_of(behind(solid, up, height_m), x_m) for solid in (hull, *waters.solids)]
    buoyancy_kn, buoyancy_knm = GRAVITY_M_S2 * waters.density_t_m3 * np.tensordot(shares, wet, 1)
    dry = Bonjean("", x_m[[0, -1]], np.zeros(1), np.zeros((2, 1)))
    strips = None
    if booklet.holds and booklet.bonjean:
        contents = booklet.stowage.contents(masses)
        strips = hold_strips(booklet.stowage, booklet.bonjean, contents, loading.stows)
    weights = hull_girder(x_m, masses, spread, dry, np.zeros((1, 2)), 1.0, None, strips).of(0)
    shear_kn, bending_knm = weights.shear_kn - buoyancy_kn, weights.bending_knm - buoyancy_knm
    allowed = bounds.at(x_m)
    shear_pct = 100 * shear_kn / np.where(shear_kn < 0, allowed[0], allowed[1])
    bending_pct = 100 * bending_knm / np.where(bending_knm < 0, allowed[2], allowed[3])
    are_flooded = flooded_limits is not None
    return FloodedStrength(
        Strength(x_m, shear_kn, bending_knm, shear_pct, bending_pct, *allowed),
        (
            _criterion(booklet, limits.FLOODED_SHEAR, x_m, shear_pct, are_flooded),
            _criterion(booklet, limits.FLOODED_BENDING, x_m, bending_pct, are_flooded),
        ),
        "flooded" if are_flooded else "sea",
    )


def _open_to_the_sea(space: Space, loading: Loading) -> list[tuple[Mesh, float]]:
    """Solids with their permeabilities. A hold's cargo, taken as level, keeps some water out."""
    parts = [(space.solid, space.permeability)]
    if (cargo := loading.holds.get(space.id)) and cargo.mass_t and not liquid_in(loading, space.id):
        level_m = MeshSolid(space.solid).level_m(cargo.mass_t * cargo.stowage_factor_m3_t)
        parts.append((behind(space.solid, (0, 0, 1), level_m), _WITHIN_CARGO - space.permeability))
    return parts


def _as_a_beam(waters: Waters, shares: list[float], masses: Masses, rest: Rest) -> Planes | None:
    """The waterplane with G moved to B's height and side, so that the curves close at the bow."""
    plane, one = Planes(*np.array([rest.waterplane]).T), np.ones((1, len(waters.solids)))
    for _ in range(3):
        wet = [immerse(solid, plane) for solid in (waters.hull, *waters.solids)]
        moments_m4 = np.tensordot(
            shares, [each.centre_m(plane) * each.volume_m3 for each in wet], 1
        )
        gravity_m = moments_m4.T / np.dot(shares, [each.volume_m3[0] for each in wet])
        gravity_m[:, 0] = masses.lcg_m
        mass_t = masses.displacement_t
        ship = Flooded(mass_t, gravity_m, 0 * mass_t, mass_t, -one * shares[1:], 0 * one, 0 * one)
        afloat = float_heeled(waters, ship, plane, np.zeros((*one.shape, 3)))
        if not afloat.found[0]:
            return None
        plane = afloat.planes
    return plane


def _criterion(
    booklet: Booklet, limit: Limit, x_m: Floats, used_pct: Floats, are_flooded: bool
) -> Criterion:
    at = int(np.nan_to_num(used_pct, nan=-1.0).argmax())
    found = judged(limit, float(used_pct[at]))
    if np.isnan(used_pct[at]):
        reason = "the ship's data has no limit for it"
        return found._replace(status="not assessed", value=None, reason=reason)
    found = found._replace(x_m=float(x_m[at]), place=booklet.place(x_m[at]))
    if found.status == "fail" and not are_flooded:
        reason = f"{found.value:.0f} % of the sea limit, and the ship's data has no flooded limits"
        return found._replace(status="not assessed", reason=reason)
    return found
