"""Displacement, TPC, LCB, LCF, KM and MCT agree with each other and with the particulars."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

from keelwatch.ship.particulars import Particulars
from keelwatch.ship.proof.by_draft import AtTrim, ByDraft, merged
from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.measures import Excess, misplaced_layer, outside, spans, worst
from keelwatch.ship.proof.tanks import ABOVE_DECK_M, CENTRE_M, OVERHANG
from keelwatch.tables.table import Table

SHALLOW = 0.3  # of the deepest draft: the ship never floats there, and small errors loom large

_LEAST_BLOCK = 0.3
_SHELL = 0.015  # of the moulded hull: plating and appendages, which one column may have and not all
_KNUCKLE = 0.02  # of the waterplane, which can peak between two rows
_LCF_M = 0.5  # IACS UR L5
_MCT = 0.15  # it is worked out from BML or from GML, over one length or another
_UNITS = "Check the columns and their units, and lpp_m and breadth_m in ship.toml."
_PAGES = "Check the columns, and that all these rows are for one trim."


def hydrostatic_curves(table: Table) -> ByDraft:
    needed = ("draft_m", "displacement_t", "lcb_m", "lcf_m", "km_m", "mct_tm_cm")
    return ByDraft(table, needed, ("vcb_m", "tpc_t_cm"))


def hydrostatic_misfits(table: ByDraft, ship: Particulars | None) -> list[Misfit]:
    return merged(_misfits(table, ship))


def _misfits(table: ByDraft, ship: Particulars | None) -> Iterator[Misfit | None]:
    for curve in table.curves:
        yield _immersion(curve)
        yield _buoyancy_along(curve)
        yield _buoyancy_up(curve)
        if ship:
            yield from _size(curve, ship)
            yield from _waterplane(curve, ship)
    for aft, fore in pairwise(table.curves):
        yield from _between_trims(aft, fore, ship) if ship else ()


def _immersion(curve: AtTrim) -> Misfit | None:
    """TPC is the slope of the displacement."""
    if "tpc_t_cm" not in curve.columns:
        return None
    drafts_m, masses_t, tpcs = curve["draft_m"], curve["displacement_t"], curve["tpc_t_cm"]
    steps = list(zip(pairwise(drafts_m), pairwise(tpcs), strict=True))
    least_t = [0.0, *accumulate(100 * (b - a) * min(ends) for (a, b), ends in steps)]
    most_t = [0.0, *accumulate(100 * (b - a) * max(ends) for (a, b), ends in steps)]
    of_mass = 2 * curve.rounding("displacement_t", 10.0)
    of_tpc, of_draft = curve.rounding("tpc_t_cm", 1.0), 2 * curve.rounding("draft_m", 0.001)

    def trial(a: int, b: int) -> Excess:
        rise_cm, share = 100 * (drafts_m[b] - drafts_m[a]), _SHELL + _KNUCKLE / (b - a)
        error = of_tpc + (of_mass + 100 * of_draft * tpcs[b]) / rise_cm
        least, most = ((sums[b] - sums[a]) / rise_cm for sums in (least_t, most_t))
        found = (masses_t[b] - masses_t[a]) / rise_cm
        rows = tuple(range(b, a - 1, -1))
        return Excess(rows, found, least * (1 - share) - error, most * (1 + share) + error)

    for pairs in spans(len(drafts_m)):
        if found := worst(trial(a, b) for a, b in pairs if drafts_m[b] > SHALLOW * drafts_m[-1]):
            figures = (
                f"the displacement rises by {found.found:.2f} t/cm, but the TPC allows "
                f"{found.allowed('t/cm')}"
            )
            cure = "Check that both are for the same water, and the displacement is in tonnes."
            return curve.misfit(["displacement_t", "tpc_t_cm"], found, figures, cure)
    return None


def _buoyancy_along(curve: AtTrim) -> Misfit | None:
    """Each layer of buoyancy is added at the centre of flotation."""
    bounds = [(min(ends) - _LCF_M, max(ends) + _LCF_M) for ends in pairwise(curve["lcf_m"])]
    if found := misplaced_layer(curve["displacement_t"], curve["lcb_m"], bounds, CENTRE_M):
        figures = (
            f"the LCB moves as if buoyancy were added at x = {found.found:.1f} m, but the LCF "
            f"allows {found.allowed('m', 1)}"
        )
        cure = f"Measure both forward from the aft perpendicular. {_PAGES}"
        return curve.misfit(["lcb_m", "lcf_m"], found, figures, cure)
    return None


def _buoyancy_up(curve: AtTrim) -> Misfit | None:
    """And at the waterline, which at the LCF is within a quarter of the trim of the draft."""
    if "vcb_m" not in curve.columns:
        return None
    tilt_m = abs(curve.trim_m) / 4 + CENTRE_M
    bounds = [(a - tilt_m, b + tilt_m) for a, b in pairwise(curve["draft_m"])]
    if found := misplaced_layer(curve["displacement_t"], curve["vcb_m"], bounds, CENTRE_M):
        figures = f"the VCB moves as if buoyancy were added {found.found:.1f} m above the keel"
        return curve.misfit(["vcb_m"], found, figures, f"Check the drafts' unit. {_PAGES}")
    return None


def _size(curve: AtTrim, ship: Particulars) -> Iterator[Misfit]:
    drafts_m, last = curve["draft_m"], len(curve.rows) - 1
    if found := outside(drafts_m, -abs(curve.trim_m), ship.depth_m + ABOVE_DECK_M):
        figures = f"the waterline is off a hull that is {ship.depth_m:g} m deep"
        yield curve.misfit(["draft_m"], found, figures, "Check the drafts' unit, and depth_m.")
    mass_t = curve["displacement_t"][last]
    box_t = ship.lpp_m * ship.breadth_m * drafts_m[last] * ship.tables.water_density_t_m3
    if found := worst([Excess((last,), mass_t / (box_t or 1), _LEAST_BLOCK, 1 + OVERHANG)]):
        figures = f"{mass_t:g} t is a block coefficient of {found.found:.2f}"
        yield curve.misfit(["displacement_t"], found, figures, _UNITS)


def _waterplane(curve: AtTrim, ship: Particulars) -> Iterator[Misfit]:
    """Its inertias lie between those of the shortest and the longest rectangle of its area."""
    density, longest_m = ship.tables.water_density_t_m3, (1 + OVERHANG) * ship.lpp_m
    drafts_m, masses_t = curve["draft_m"], curve["displacement_t"]
    kms, mcts = [], []
    for row, draft_m in enumerate(drafts_m):
        if not max(SHALLOW * drafts_m[-1], abs(curve.trim_m)) < draft_m < ship.depth_m:
            continue
        least_m2, most_m2 = (tpc * 100 / density for tpc in _tpc_bounds(curve, row))
        volume_m3 = masses_t[row] / density or math.inf
        # B is at half the draft in a box, and at two thirds in a wedge.
        least_m = 0.45 * draft_m + least_m2**3 / (12 * longest_m**2) / volume_m3
        most_m = 0.75 * draft_m + most_m2 * ship.breadth_m**2 / 12 / volume_m3
        kms.append(Excess((row,), curve["km_m"][row], least_m, most_m))
        per_m4 = density / (100 * ship.lpp_m)
        least = (1 - _MCT) * per_m4 * least_m2**3 / (12 * ship.breadth_m**2)
        most = per_m4 * most_m2 * longest_m**2 / 12
        mcts.append(Excess((row,), curve["mct_tm_cm"][row], least, most))
    for column, name, unit, trials in (
        ("km_m", "KM", "m", kms),
        ("mct_tm_cm", "MCT", "t·m/cm", mcts),
    ):
        if found := worst(trials):
            figures = (
                f"{name} is {found.found:,g} {unit}, but a waterplane of this area allows "
                f"{found.allowed(unit, 1)}"
            )
            yield curve.misfit([column], found, figures, _UNITS)


def _tpc_bounds(curve: AtTrim, row: int) -> tuple[float, float]:
    """By the displacements on either side of a row, and its own TPC if it has one."""
    drafts_m, masses_t = curve["draft_m"], curve["displacement_t"]
    of_mass = 2 * curve.rounding("displacement_t", 10.0)
    tpcs = (
        [curve["tpc_t_cm"][row]]
        if "tpc_t_cm" in curve.columns
        else [
            (masses_t[b] - masses_t[a] + error) / (100 * (drafts_m[b] - drafts_m[a]))
            for a, b in pairwise(range(max(row - 1, 0), min(row + 2, len(drafts_m))))
            for error in (-of_mass, of_mass)
        ]
    )
    return min(tpcs) * (1 - _SHELL - _KNUCKLE), max(tpcs) * (1 + _SHELL + _KNUCKLE)


def _between_trims(aft: AtTrim, fore: AtTrim, ship: Particulars) -> Iterator[Misfit]:
    """At one displacement, a change of trim moves B by 100 × MCT × trim / displacement."""
    key, step_m, trials = "displacement_t", fore.trim_m - aft.trim_m, []
    of_centre = 2 * aft.rounding("lcb_m", 0.1) + CENTRE_M
    for row, mass_t in enumerate(aft[key]):
        if fore.covers(key, mass_t) and aft["draft_m"][row] > SHALLOW * aft["draft_m"][-1]:
            mcts = (aft["mct_tm_cm"][row], *fore.around("mct_tm_cm", key, mass_t))
            low_m, high_m = fore.around("lcb_m", key, mass_t)
            moved_m = fore.at("lcb_m", key, mass_t) - aft["lcb_m"][row]
            error_m, per_mct = of_centre + (high_m - low_m) / 4, 100 * step_m / mass_t
            least_m = (1 - _MCT) * min(mcts) * per_mct - error_m
            trials.append(
                Excess((row,), moved_m, least_m, (1 + _MCT) * max(mcts) * per_mct + error_m)
            )
    if found := worst(trials):
        figures = (
            f"a change to a trim of {fore.trim_m:g} m changes the LCB by {found.found:+.2f} m, "
            f"but the MCT allows {found.allowed('m')}"
        )
        cure = "Check the sign of the trims (--stern-trim), and that they are in metres."
        yield aft.misfit(["trim_m", "lcb_m"], found, figures, cure)
    yield from _sinkage(aft, fore, ship)


def _sinkage(aft: AtTrim, fore: AtTrim, ship: Particulars) -> Iterator[Misfit]:
    """The ship trims about the LCF, which says how the draft amidships changes."""
    key, slope, trials = "displacement_t", (fore.trim_m - aft.trim_m) / ship.lpp_m, []
    for row, mass_t in enumerate(aft[key]):
        if fore.covers(key, mass_t) and aft["draft_m"][row] > SHALLOW * aft["draft_m"][-1]:
            lcfs_m = (aft["lcf_m"][row], *fore.around("lcf_m", key, mass_t))
            low_m, high_m = fore.around("draft_m", key, mass_t)
            sunk_m = fore.at("draft_m", key, mass_t) - aft["draft_m"][row]
            error_m = CENTRE_M + _KNUCKLE * (high_m - low_m)
            least_m, most_m = (slope * (ship.lpp_m / 2 - x_m) for x_m in (max(lcfs_m), min(lcfs_m)))
            trials.append(Excess((row,), sunk_m, least_m - error_m, most_m + error_m))
    if found := worst(trials):
        figures = (
            f"a change to a trim of {fore.trim_m:g} m adds {found.found:.2f} m to the draft, "
            f"but the LCF allows {found.allowed('m')}"
        )
        cure = "The drafts must be amidships, and the LCF forward from the aft perpendicular."
        yield aft.misfit(["draft_m", "lcf_m"], found, figures, cure)
