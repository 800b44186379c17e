"""The Tanks tab: each tank's state, and where it lies on the ship's plan."""

import re
from pathlib import Path
from typing import Any, get_args

from keelwatch.limits import HIGH_LEVEL, OVERFILL
from keelwatch.live.tanks.operation import in_words
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.shapes import MeshShape
from keelwatch_contracts.operation import OPERATION, Activity, Operation
from keelwatch_contracts.papers import CARGO_FIGURES
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.tanks import PLAN, TANKS, Tanks, TankState
from keelwatch_runtime.view import Channel, Parts, View, plain

_IN_WAVES = "the liquid is sloshing: the volume is its mean"
_CENTRE_M = 0.5
_FIRST, _AFTER_THE_CARGO = 10, 60


def _describe(ship: Ship) -> dict[str, Any]:
    return {
        "marks_pct": [HIGH_LEVEL.value, OVERFILL.value],
        "tanks": [
            tank.model_dump(include={"id", "name", "use", "x_aft_m", "x_fore_m"})
            | {"side": _side(tank), "cargo": tank.carries_cargo, "alarms": tank.has_level_alarms}
            for tank in ship.particulars.tanks
        ],
        "activities": get_args(Activity),
        "manifolds": [manifold.id for manifold in ship.particulars.manifolds],
    }


def _place(ship: Ship) -> int:
    """Ballast is not what a bulk carrier's mate looks at first."""
    return _FIRST if any(tank.carries_cargo for tank in ship.tanks.values()) else _AFTER_THE_CARGO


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


def _tanks(message: Tanks) -> Parts:
    unseen = {"sampled_s", "level_unchanged_s", "steady_volume_m3", "sure_volume_m3", "slosh_m3"}
    parts: Parts = {
        f"tank:{tank.id}": _calm(tank).model_dump(exclude=unseen) for tank in message.tanks
    }
    return parts | {"attitude": {"trim_m": message.trim_m, "heel_deg": message.heel_deg}}


def _calm(tank: TankState) -> TankState:
    """In a seaway the page shows the mean level, as the alarms judge it, and not each wave."""
    if tank.slosh_m3 is None or tank.steady_volume_m3 is None:
        return tank
    volume_m3 = min(max(tank.steady_volume_m3, 0.0), tank.capacity_m3)
    mean = {"volume_m3": volume_m3, "fill_pct": 100 * volume_m3 / tank.capacity_m3}
    return tank.model_copy(update=mean | {"warnings": (*tank.warnings, _IN_WAVES)})


def _operation(operation: Operation) -> Parts:
    return {
        "operation": {
            "words": in_words(operation),
            "said": [each.activity for each in operation.said],
        }
    }


def _manifolds(message: Readings) -> Parts:
    """Each source has its own part, or two would take turns on the page."""
    return {
        f"{each.signal}:{message.source}": {"value": each.value}
        for each in message.readings
        if each.signal.startswith(("manifold.", "inert_gas."))
    }


VIEW = View(
    "Tanks",
    Path(__file__).parent,
    service="volume-calc",
    channels=(
        Channel(TANKS, _tanks, kept=32),
        Channel(PLAN, lambda message: {"cargo-plan": plain(message)}),
        Channel(CARGO_FIGURES, lambda message: {"cargo-figures": plain(message)}),
        Channel(OPERATION, _operation),
        Channel(READINGS, _manifolds, kept=8, mark=b'"manifold.', is_busy=True),
        Channel(READINGS, _manifolds, kept=8, mark=b'"inert_gas.', is_busy=True),
    ),
    describe=_describe,
    place=_place,
)
