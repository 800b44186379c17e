"""What a loading would bear with one, two or all of its holds liquid, or shifted."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.critical import (
    Reserve,
    Righting,
    critical_angle,
    fine_heels_deg,
    reserve_under,
)
from keelwatch.liquefaction.holds import Cargo
from keelwatch.liquefaction.section import STEP_DEG, moment_at_heel_tm
from keelwatch.liquefaction.wedge import gm_loss_m
from keelwatch.stability.arrays import Array


class Case(NamedTuple):
    holds: tuple[str, ...]
    gm_loss_m: float
    by_wedge: Reserve
    by_section: Reserve
    slid: Reserve  # with the surface at a slope, and staying there
    heel_deg: Array
    section_lever_m: Array


class Worst(NamedTuple):
    holds: tuple[str, ...]
    gm_loss_m: float
    reserve: Reserve


def liquid_case(ship: Righting, liquid: Sequence[Cargo], slide_deg: float) -> Case:
    """With all of these cargoes liquid, by both methods; and with all of them slid."""
    heels_deg, wedges = fine_heels_deg(ship, STEP_DEG), [cargo.wedge for cargo in liquid]
    section_lever_m = _section_lever_m(ship, liquid, heels_deg)
    slid_tm = np.zeros(len(heels_deg))
    for cargo in liquid:
        across_tm, up_tm = cargo.section.shift_tm(np.array([ship.side * slide_deg]))
        slid_tm += moment_at_heel_tm(ship.side * across_tm, up_tm, heels_deg)
    return Case(
        holds=tuple(cargo.hold for cargo in liquid),
        gm_loss_m=gm_loss_m(wedges, ship.displacement_t),
        by_wedge=critical_angle(ship, wedges),
        by_section=reserve_under(ship, heels_deg, section_lever_m),
        slid=reserve_under(ship, heels_deg, slid_tm / ship.displacement_t),
        heel_deg=heels_deg,
        section_lever_m=section_lever_m,
    )


def worst_case(ship: Righting, cargoes: Sequence[Cargo], wet: Collection[str] = ()) -> Worst:
    """The least θcr by either method, for the wet holds together or for any one hold.

    The wedge is usually the harsher, but not where a heeled surface spreads into a wider part of
    the hold. `cargoes` come with the worst by the wedge first.
    """
    together = [cargo for cargo in cargoes if cargo.hold in wet]
    heels_deg = fine_heels_deg(ship, STEP_DEG)

    def loss_m(liquid: Sequence[Cargo]) -> float:
        return gm_loss_m([cargo.wedge for cargo in liquid], ship.displacement_t)

    # Marking a small hold wet must not make the ship look safer than it did.
    widest = max(together, cargoes[:1], key=lambda liquid: round(loss_m(liquid), 6))
    found = [(widest, critical_angle(ship, [cargo.wedge for cargo in widest]))]
    for liquid in filter(None, (together, *([cargo] for cargo in cargoes))):
        lever_m = _section_lever_m(ship, liquid, heels_deg)
        found.append((liquid, reserve_under(ship, heels_deg, lever_m)))
    worst, reserve = min(found, key=lambda each: each[1].critical_angle_deg)
    return Worst(tuple(sorted(cargo.hold for cargo in worst)), loss_m(worst), reserve)


def _section_lever_m(ship: Righting, liquid: Sequence[Cargo], heels_deg: Array) -> Array:
    moments_tm = (cargo.section.tabulated_moment_tm(ship.side, heels_deg) for cargo in liquid)
    return sum(moments_tm, np.zeros(len(heels_deg))) / ship.displacement_t
