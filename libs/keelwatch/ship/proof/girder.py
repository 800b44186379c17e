"""The tables along the hull: Bonjean areas, the lightship and the strength limits."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from keelwatch.ship.particulars import Lightship, Particulars
from keelwatch.ship.proof.by_draft import AtTrim, numbered
from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.hydrostatics import SHALLOW
from keelwatch.ship.proof.measures import Excess, outside, rounding, worst
from keelwatch.ship.proof.tanks import OVERHANG
from keelwatch.tables.interpolation import interpolate
from keelwatch.tables.table import Table

# As for loading software (MSC.1/Circ.1229), taking the stricter of a pair.
_MASS_TOLERANCE, _CENTRE_TOLERANCE, _CENTRE_TOLERANCE_M = 0.02, 0.01, 0.5
_LIGHTSHIP_TOLERANCE = 0.01
_MOST_DRAFTS = 12  # at which the sections are added up
_FAIRING = 0.01  # of the largest section: the noise in areas that were taken from a drawing
_WAIST = 0.05  # of the largest section
_UNDER_DECK = 0.7  # of the depth: above the deck, hatches come and go
# Of what the least hull allows. Small ships have twice that, and a tonne is 9.81 kilonewtons.
_WEAKEST, _STRONGEST = 0.25, 6.0
_SHEAR_ARMS = (1.5, 40.0)  # shear × length / bending: π for one wave, more for alternate holds
_SECTIONS = "Check that the areas are of both sides, in m², at x from the aft perpendicular."
_BENDING, _SHEAR = ("sagging_knm", "hogging_knm"), ("shear_min_kn", "shear_max_kn")


def bonjean_misfits(
    table: Table, ship: Particulars | None, upright: AtTrim | None
) -> Iterator[Misfit]:
    headings = numbered(table)
    if not headings:
        return
    drafts_m, names, x_m = list(headings), list(headings.values()), table.numbers("x_m")
    sections_m2 = [list(row) for row in zip(*map(table.numbers, names), strict=True)]
    if drafts_m[0] > 0:
        drafts_m, names = [0.0, *drafts_m], [names[0], *names]
        sections_m2 = [[0.0, *section] for section in sections_m2]
    yield from _sections(drafts_m, names, x_m, sections_m2, ship)
    if ship:
        yield from _along_the_ship(table, ["x_m"], ship)
        at = max(bisect_right(drafts_m, _UNDER_DECK * ship.depth_m) - 1, 0)
        yield from _waist(names[at], x_m, [section[at] for section in sections_m2], ship)
    if ship and upright:
        yield from _same_hull(drafts_m, x_m, sections_m2, ship, upright)


def _sections(
    drafts_m: list[float],
    names: list[str],
    x_m: list[float],
    sections_m2: list[list[float]],
    ship: Particulars | None,
) -> Iterator[Misfit]:
    """A section grows with the draft, and by no more than the ship's breadth."""
    error_m2 = _FAIRING * max(map(max, sections_m2)) + 2 * rounding(sections_m2[0], 1.0)
    breadth_m = (1 + _MASS_TOLERANCE) * ship.breadth_m if ship else math.inf
    for at, (low_m, high_m) in enumerate(pairwise(drafts_m), 1):
        gains_m2 = [section[at] - section[at - 1] for section in sections_m2]
        if found := outside(gains_m2, -error_m2, breadth_m * (high_m - low_m) + error_m2):
            figures = (
                f"from a draft of {low_m:g} to {high_m:g} m the section at x = "
                f"{x_m[found.rows[0]]:g} m gains {found.found:.1f} m², but it can gain "
                f"{found.allowed('m²', 1)}"
            )
            yield Misfit([names[at]], found.rows, figures, _SECTIONS)
            return


def _waist(
    name: str, x_m: list[float], areas_m2: list[float], ship: Particulars
) -> Iterator[Misfit]:
    """Clear of bulb and stern, a hull is nowhere much thinner than both before and abaft it."""
    order = sorted(range(len(x_m)), key=x_m.__getitem__)
    rows = [row for row in order if OVERHANG < x_m[row] / ship.lpp_m < 1 - OVERHANG]
    sizes_m2, error_m2 = [areas_m2[row] for row in rows], _WAIST * max(areas_m2)
    trials = (
        Excess(
            (row,), sizes_m2[at], min(max(sizes_m2[:at]), max(sizes_m2[at:])) - error_m2, math.inf
        )
        for at, row in enumerate(rows)
        if at
    )
    if found := worst(trials):
        figures = (
            f"the section at x = {x_m[found.rows[0]]:g} m has {found.found:g} m², but those "
            f"before and abaft it call for {found.allowed('m²', 0)}"
        )
        yield Misfit([name, "x_m"], found.rows, figures, "Check these stations against the book.")


def _same_hull(
    drafts_m: list[float],
    x_m: list[float],
    sections_m2: list[list[float]],
    ship: Particulars,
    upright: AtTrim,
) -> Iterator[Misfit]:
    """The sections add up to the hydrostatics' displacement and LCB."""
    stations = sorted(zip(x_m, sections_m2, strict=True))
    deepest_m = min(upright["draft_m"][-1], drafts_m[-1] - abs(upright.trim_m))
    rows = [
        row
        for row, draft_m in enumerate(upright["draft_m"])
        if SHALLOW * deepest_m <= draft_m <= deepest_m and upright["displacement_t"][row] > 0
    ]
    masses, centres = [], []
    for row in rows[:: -(len(rows) // _MOST_DRAFTS + 1)]:
        draft_m, mass_t, lcb_m = (upright[n][row] for n in ("draft_m", "displacement_t", "lcb_m"))
        wet = [
            (x, interpolate(drafts_m, areas_m2, draft_m + upright.trim_m * (x / ship.lpp_m - 0.5)))
            for x, areas_m2 in stations
        ]
        volume_m3 = sum((x2 - x1) * (a1 + a2) / 2 for (x1, a1), (x2, a2) in pairwise(wet))
        moment_m4 = sum((x2 - x1) * (a1 * x1 + a2 * x2) / 2 for (x1, a1), (x2, a2) in pairwise(wet))
        found_t = volume_m3 * ship.tables.water_density_t_m3
        masses.append(_near(row, found_t, mass_t, _MASS_TOLERANCE * mass_t))
        centres.append(_near(row, moment_m4 / (volume_m3 or 1), lcb_m, _centre_tolerance_m(lcb_m)))
    for trials, what in ((masses, "a displacement of {:.0f} t"), (centres, "an LCB of {:.2f} m")):
        if found := worst(trials):
            figures = (
                f"at a draft of {upright['draft_m'][found.rows[0]]:g} m the Bonjean areas give "
                f"{what.format(found.found)}, but the hydrostatics give "
                f"{what.format((found.least + found.most) / 2)}"
            )
            yield Misfit((), (), figures, _SECTIONS)


def _near(row: int, found: float, stated: float, tolerance: float) -> Excess:
    return Excess((row,), found, stated - tolerance, stated + tolerance)


def _centre_tolerance_m(x_m: float) -> float:
    return min(_CENTRE_TOLERANCE * max(abs(x_m), 1.0), _CENTRE_TOLERANCE_M)


def _along_the_ship(table: Table, names: list[str], ship: Particulars) -> Iterator[Misfit]:
    for name in names:
        if found := outside(
            table.numbers(name), -OVERHANG * ship.lpp_m, (1 + OVERHANG) * ship.lpp_m
        ):
            figures = f"x = {found.found:g} m is outside a ship of {ship.lpp_m:g} m"
            cure = "Measure it in metres from the aft perpendicular, and not in frames."
            yield Misfit([name], found.rows, figures, cure)
            return


def distribution_misfits(table: Table, ship: Particulars | None) -> Iterator[Misfit]:
    if ship is None:
        return
    yield from _along_the_ship(table, ["x_aft_m", "x_fore_m"], ship)
    if (lightship := ship.lightship) is None:
        return
    blocks = list(zip(*map(table.numbers, ("x_aft_m", "x_fore_m", "mass_t")), strict=True))
    total_t = sum(mass_t for _, _, mass_t in blocks)
    if abs(total_t / lightship.mass_t - 1) > _LIGHTSHIP_TOLERANCE:
        figures = (
            f"the lightship's distribution adds up to {total_t:.1f} t, but its stated mass is "
            f"{lightship.mass_t:.1f} t"
        )
        yield Misfit((), (), figures, "Correct the table, or mass_t in ship.toml.")
    lcg_m = sum(mass_t * (aft_m + fore_m) / 2 for aft_m, fore_m, mass_t in blocks) / (total_t or 1)
    if abs(lcg_m - lightship.lcg_m) > _centre_tolerance_m(lightship.lcg_m):
        figures = (
            f"the lightship's distribution has its LCG at {lcg_m:.2f} m, but its stated LCG is "
            f"{lightship.lcg_m:.2f} m"
        )
        yield Misfit((), (), figures, "Correct the table, or lcg_m in ship.toml.")


def lightship_misfits(lightship: Lightship, ship: Particulars) -> Iterator[Misfit]:
    """A hull's steel lies all round its section and along its length, and the ship floats."""
    box_t = ship.lpp_m * ship.breadth_m * ship.depth_m * ship.tables.water_density_t_m3
    for name, unit, found, least, most in (
        ("mass", "t", lightship.mass_t, 0.02 * box_t, 0.8 * box_t),
        ("LCG", "m", lightship.lcg_m, 0.25 * ship.lpp_m, 0.75 * ship.lpp_m),
        ("TCG", "m", lightship.tcg_m, -0.1 * ship.breadth_m, 0.1 * ship.breadth_m),
        ("VCG", "m", lightship.vcg_m, 0.25 * ship.depth_m, 2 * ship.depth_m),
    ):
        if excess := outside([found], least, most):
            figures = (
                f"the lightship's {name} is {found:,g} {unit}, but a ship of this size has "
                f"{excess.allowed(unit, 1)}"
            )
            cure = "Give tonnes, and metres from the aft perpendicular, centreline and baseline."
            yield Misfit((), (), figures, cure)


def limit_misfits(table: Table, ship: Particulars | None) -> Iterator[Misfit]:
    """The greatest limits are of the size that class rules build a hull for."""
    modes = [text.casefold() for text in table.texts("mode")]
    at_sea = [row for row, mode in enumerate(modes) if mode == "sea"]
    in_harbour = [row for row, mode in enumerate(modes) if mode.startswith("harb")]

    def greatest(names: tuple[str, str], rows: list[int]) -> float:
        figures = (table.column(name).values[row] for name in names for row in rows)
        return max((abs(each) for each in figures if not math.isnan(each)), default=0.0)

    for names, what, unit in ((_BENDING, "bending", "kN·m"), (_SHEAR, "shear", "kN")):
        sea, harbour = greatest(names, at_sea), greatest(names, in_harbour)
        if 0 < harbour < (1 - _MASS_TOLERANCE) * sea:
            figures = (
                f"the greatest {what} limit is {sea:,.0f} {unit} at sea, but only "
                f"{harbour:,.0f} {unit} in harbour, where there are no waves"
            )
            yield Misfit(["mode"], at_sea, figures, "Check which limits are for the sea.")
            break
    if ship is None:
        return
    yield from _along_the_ship(table, ["x_m"], ship)
    cure = "Check the columns. Give kN and kN·m, and not tonnes."
    usual_knm = _usual_bending_knm(ship)
    for rows in (at_sea, in_harbour):
        bending_knm, shear_kn = greatest(_BENDING, rows), greatest(_SHEAR, rows)
        most_knm = _STRONGEST * usual_knm * (1 if rows is at_sea else 1.5)
        if bending_knm and not _WEAKEST * usual_knm <= bending_knm <= most_knm:
            figures = (
                f"the greatest bending limit is {bending_knm:,.0f} kN·m, but a hull of this size "
                f"is built for about {usual_knm:,.0f} kN·m"
            )
            yield Misfit(_BENDING, rows, figures, cure)
        elif (
            bending_knm
            and shear_kn
            and outside([shear_kn * ship.lpp_m / bending_knm], *_SHEAR_ARMS)
        ):
            figures = (
                f"the greatest shear limit of {shear_kn:,.0f} kN is out of scale with the "
                f"greatest bending limit of {bending_knm:,.0f} kN·m"
            )
            yield Misfit(_SHEAR, rows, figures, cure)


def _usual_bending_knm(ship: Particulars) -> float:
    """What the least section modulus of IACS UR S7 leaves for still water, at a block of 0.8.

    Of its 175 N/mm², the sagging wave of UR S11 takes 110.
    """
    wave = 10.75 - (max(300 - ship.lpp_m, 0) / 100) ** 1.5
    return float(0.065 * wave * ship.lpp_m**2 * ship.breadth_m * (0.8 + 0.7))
