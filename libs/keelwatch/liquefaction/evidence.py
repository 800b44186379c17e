"""What a list says of how much cargo has moved, and so of the critical angle."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.assessment import Worst, worst_case
from keelwatch.liquefaction.critical import Righting, fine_heels_deg, heeling_lever_m
from keelwatch.liquefaction.holds import Cargo

# Rolling can leave a surface steeper than the list. Were it taken as level with the sea, any list
# at all would mean that all GM had gone.
_SLIDE_DEG = 15.0
_STEP_DEG = 0.1


class Stage(NamedTuple):
    """So many liquid holds, and the list that fewer cannot account for."""

    beyond_deg: float
    moved_holds: int  # 0 for what is assumed of an upright ship
    worst: Worst


def stages(ship: Righting, cargoes: Sequence[Cargo], wet: Collection[str] = ()) -> list[Stage]:
    """The wet holds or the worst one, and then one more for each list that those cannot cause.

    Holds are added to the wet ones, and also counted without them: so marking a small hold wet
    never makes the ship look safer.

    Args:
        ship: The GZ curve with the cargo solid, and the displacement.
        cargoes: The loaded holds, the worst first.
        wet: The ids of those that are known to be liquid.
    """
    found = [Stage(0.0, 0, worst_case(ship, cargoes, wet))]
    found += _one_more_each(ship, cargoes, cargoes[:1])
    if known := [cargo for cargo in cargoes if cargo.hold in wet]:
        found += _one_more_each(ship, cargoes, known)
    return found


def _one_more_each(
    ship: Righting, cargoes: Sequence[Cargo], first: Sequence[Cargo]
) -> Iterator[Stage]:
    liquid = {cargo.hold: cargo for cargo in first}
    for cargo in [cargo for cargo in cargoes if cargo.hold not in liquid]:
        beyond_deg = greatest_list_deg(ship, list(liquid.values()))
        if math.isinf(beyond_deg):
            return
        liquid[cargo.hold] = cargo
        yield Stage(beyond_deg, len(liquid), worst_case(ship, cargoes, liquid))


def greatest_list_deg(ship: Righting, moved: Sequence[Cargo]) -> float:
    """The list with each surface slid to 15°, or level with the sea if that is steeper.

    It is infinite if the ship then finds no rest.
    """
    heels_deg = fine_heels_deg(ship, _STEP_DEG)
    gz_m = np.interp(heels_deg, ship.heel_deg, ship.gz_m)
    wedges, slopes_deg = [cargo.wedge for cargo in moved], np.maximum(heels_deg, _SLIDE_DEG)
    # What weights off the centre line take from GZ is no work of the cargo's.
    holds_up = gz_m - gz_m[0] > heeling_lever_m(wedges, ship.displacement_t, slopes_deg)
    return float(heels_deg[holds_up.argmax()]) if holds_up.any() else math.inf


def stage_at(found: Sequence[Stage], shift_deg: float) -> Stage:
    """The worst stage that the ship has reached, with `shift_deg` of list from its cargo."""
    return min(
        (stage for stage in found if not stage.moved_holds or stage.beyond_deg < shift_deg),
        key=lambda stage: (stage.worst.reserve.critical_angle_deg, -stage.worst.gm_loss_m),
    )


def emergency_list_deg(found: Sequence[Stage], explained_deg: float = 0.0) -> float:
    """The least list that would be half of the θcr that it implies.

    `explained_deg` of it is from tanks and wind, and says nothing of the cargo.
    """
    return min(
        max(
            stage.worst.reserve.safe_limit_deg,
            stage.beyond_deg + explained_deg if stage.moved_holds else 0.0,
        )
        for stage in found
    )
