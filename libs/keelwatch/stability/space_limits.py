"""The limits on what each tank and hold may contain, side by side, to be judged at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.limits import FILL
from keelwatch.ship.particulars import Particulars, Tank
from keelwatch.stability.arrays import Array, Indices


class Rows(NamedTuple):
    """Spaces are numbered as `Stowage` numbers them: the tanks, and then the holds."""

    spaces: Indices
    limits: Array
    names: tuple[str, ...]


class SpaceLimits(NamedTuple):
    filled: Rows  # in per cent
    design_t_m3: Array  # of each of those: a denser cargo may fill it only in proportion
    dense: Rows  # in t/m³
    no_density: Indices  # the cargo tanks that have no greatest density
    barred: Rows  # where each barred range starts, in per cent
    barred_to_pct: Array


def space_limits(ship: Particulars) -> SpaceLimits:
    """A space's own figure goes before the ship's."""
    filled, design_t_m3, dense, no_density, barred, barred_to_pct = [], [], [], [], [], []
    for number, part in enumerate((*ship.tanks, *ship.holds)):
        tank = part if isinstance(part, Tank) else None
        name = f"{'tank' if tank else 'hold'} {part.id}"
        is_cargo = tank is None or tank.carries_cargo
        most_t_m3 = part.max_density_t_m3 or (is_cargo and ship.limits.max_cargo_density_t_m3)
        by_fill = bool(tank and tank.denser_if_slack and most_t_m3)
        if tank and (is_cargo or tank.max_fill_pct or by_fill):
            usual_pct = (ship.limits.max_cargo_fill_pct or FILL.value) if is_cargo else 100.0
            filled.append((number, tank.max_fill_pct or usual_pct, fill_name(part.id)))
            design_t_m3.append(most_t_m3 if by_fill else math.inf)
        if most_t_m3 and not by_fill:
            dense.append((number, most_t_m3, f"Density in {name}"))
        elif tank and is_cargo and not most_t_m3:
            no_density.append(number)
        for from_pct, to_pct in part.barred_fills_pct:
            words = f"Fill of {name} (barred at sea from {from_pct:g} to {to_pct:g} %)"
            barred.append((number, from_pct, words))
            barred_to_pct.append(to_pct)
    return SpaceLimits(
        _rows(filled),
        np.array(design_t_m3, float),
        _rows(dense),
        np.array(no_density, np.intp),
        _rows(barred),
        np.array(barred_to_pct, float),
    )


def fill_name(tank_id: str) -> str:
    """What the criterion `fill` calls one tank's part of it."""
    return f"Fill of tank {tank_id}"


def _rows(rows: Sequence[tuple[int, float, str]]) -> Rows:
    spaces, limits, names = zip(*rows, strict=True) if rows else ((), (), ())
    return Rows(np.array(spaces, np.intp), np.array(limits, float), names)
