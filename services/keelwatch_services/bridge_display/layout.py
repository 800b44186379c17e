"""What the page needs to know of the ship, and where each tank lies on her plan."""

import re
from collections.abc import Collection
from typing import Any

from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.plan import HIGH_PCT, OVERFILL_PCT
from keelwatch.tanks.shapes import MeshShape

_CENTRE_M = 0.5
_VIEWS = {
    "volume-calc": "tanks",
    "stability-forecast": "stability",
    "hold-planner": "holds",
    "liquefaction-watch": "list",
    "approach-guidance": "approach",
}


def describe(ship: Ship, services: Collection[str]) -> dict[str, Any]:
    particulars = ship.particulars
    views = [view for service, view in _VIEWS.items() if service in services]
    if "tanks" in views and not any(tank.carries_cargo for tank in particulars.tanks):
        views.append(views.pop(0))  # ballast is not what a bulk carrier's mate looks at first
    return {
        "name": particulars.name,
        "lpp_m": particulars.lpp_m,
        "views": views,
        "marks_pct": [HIGH_PCT, OVERFILL_PCT],
        "tanks": [
            tank.model_dump(include={"id", "name", "use", "x_aft_m", "x_fore_m"})
            | {"side": _side(tank), "cargo": tank.carries_cargo}
            for tank in particulars.tanks
        ],
        "holds": [hold.id for hold in sorted(particulars.holds, key=lambda hold: -hold.x_fore_m)],
        "manifolds": [manifold.id for manifold in particulars.manifolds],
    }


def _side(tank: Tank) -> int:
    """-1 to port, 1 to starboard. The shape knows best, then the id, then the gauge."""
    if tank.shape and not isinstance(tank.shape, MeshShape):
        across_m = [y_m for y_m, _ in tank.shape.outline()]
        y_m = (min(across_m) + max(across_m)) / 2
    elif letter := re.search(r"[\d\W_]([PSC])\)?$", tank.id.upper()):
        return "PCS".index(letter[1]) - 1
    else:
        y_m = tank.gauge.y_m if tank.gauge else 0.0
    return (y_m > _CENTRE_M) - (y_m < -_CENTRE_M)
