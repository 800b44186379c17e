"""What a loading would bear with one, two or all of its holds liquid, or shifted."""

from collections.abc import Sequence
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
from keelwatch.liquefaction.section import moment_at_heel_tm
from keelwatch.stability.arrays import Array

_SECTION_STEP_DEG = 0.5


class Case(NamedTuple):
    holds: tuple[str, ...]
    gm_loss_m: float
    by_wedge: Reserve
    by_section: Reserve
    slid: Reserve  # with the surface at a slope, and staying there
    heel_deg: Array
    section_lever_m: Array


def cases(
    ship: Righting,
    cargoes: Sequence[Cargo],
    sets: Sequence[Sequence[str]],
    slide_deg: float,
    to_port: bool = False,
) -> list[Case]:
    """A case for each set of holds, heeling to the side that the GZ curve is for."""
    side, heels_deg = -1 if to_port else 1, fine_heels_deg(ship, _SECTION_STEP_DEG)
    liquid_m, slid_m = {}, {}
    for hold, section, _, _ in cargoes:
        across_tm, up_tm = section.shift_tm(np.array([side * slide_deg]))
        slid_m[hold] = moment_at_heel_tm(side * across_tm, up_tm, heels_deg) / ship.displacement_t
        liquid_m[hold] = side * section.heeling_moment_tm(side * heels_deg) / ship.displacement_t

    def case(holds: Sequence[str]) -> Case:
        wedges = [cargo.wedge for cargo in cargoes if cargo.hold in holds]
        flowing_m, fixed_m = (
            sum((levers_m[id] for id in holds), np.zeros(len(heels_deg)))
            for levers_m in (liquid_m, slid_m)
        )
        return Case(
            holds=tuple(holds),
            gm_loss_m=sum(wedge.free_surface_tm for wedge in wedges) / ship.displacement_t,
            by_wedge=critical_angle(ship, wedges),
            by_section=reserve_under(ship, heels_deg, flowing_m),
            slid=reserve_under(ship, heels_deg, fixed_m),
            heel_deg=heels_deg,
            section_lever_m=flowing_m,
        )

    return [case(holds) for holds in sets]
