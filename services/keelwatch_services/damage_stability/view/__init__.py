"""The Damage tab."""

from pathlib import Path
from typing import Any

from keelwatch import limits
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.ship.subdivision import FloodableSpace
from keelwatch.tanks.shapes import MeshShape
from keelwatch_contracts.damage import DAMAGE, Damage
from keelwatch_runtime.view import Channel, Parts, View, plain


def _damage(message: Damage) -> Parts:
    return {"damage": plain(message)}


def _describe(ship: Ship) -> dict[str, Any]:
    particulars = ship.particulars
    compartments = [part for part in (*particulars.tanks, *particulars.holds) if part.shape]
    parts: list[Compartment | FloodableSpace] = [*compartments, *particulars.spaces]
    return {
        "damage": {
            "spaces": [
                {"id": part.id, "name": part.name, "words": _words(part), "side": _side(part)}
                for part in sorted(parts, key=lambda part: -part.x_fore_m)
            ],
            "tanks": [
                {"id": tank.id, "side": _side(tank)}
                for tank in sorted(
                    particulars.tanks, key=lambda t: (t.use != "ballast", -t.x_fore_m)
                )
            ],
            "least_gz_m": limits.FLOODED_GZ.value,
            "least_range_deg": limits.FLOODED_RANGE.value,
        }
    }


def _words(part: Compartment | FloodableSpace) -> str:
    """Few enough to fit beside its id. The crew knows its tanks by their ids."""
    if isinstance(part, FloodableSpace):
        return (part.name if part.use != "void" else None) or part.use
    return part.use.replace("-", " ") if isinstance(part, Tank) else "hold"


def _side(part: Compartment | FloodableSpace) -> str:
    if part.shape is None or isinstance(part.shape, MeshShape):
        return "centre"
    across_m = [y_m for y_m, _ in part.shape.outline()]
    return "port" if max(across_m) <= 0 else "starboard" if min(across_m) >= 0 else "centre"


VIEW = View(
    "Damage",
    Path(__file__).parent,
    service="damage-stability",
    channels=(Channel(DAMAGE, _damage),),
    describe=_describe,
    place=lambda ship: 45,
)
