"""Naval architecture for cargo safety, as a plain library: no bus, no clock, no event loop.

    ship = keelwatch.load_ship("demo-tanker")
    keelwatch.tank_volume(ship, "3P", ullage_m=1.2, trim_m=-0.5).volume_m3
    keelwatch.condition(ship, "loaded-departure").verdict

x runs forward from the aft perpendicular, y to starboard and z up from the baseline. Heel is
positive to starboard. Trim is forward draft minus aft draft, so negative by the stern.
"""

from importlib import import_module
from typing import TYPE_CHECKING

import keelwatch_compat  # noqa: F401 - released names that have moved

if TYPE_CHECKING:
    from keelwatch.api import (
        Weight,
        condition,
        critical_angle,
        draft_survey,
        gz_curve,
        read_loading,
        tank_volume,
    )
    from keelwatch.errors import InputError
    from keelwatch.limits import LIMITS
    from keelwatch.ship import Ship, load_ship
    from keelwatch.ship.demo import demo_ships
    from keelwatch.stability import Bulk, Condition, Liquid, Loading
    from keelwatch.tanks.petroleum import vcf

__all__ = [
    "LIMITS",
    "Bulk",
    "Condition",
    "InputError",
    "Liquid",
    "Loading",
    "Ship",
    "Weight",
    "condition",
    "critical_angle",
    "demo_ships",
    "draft_survey",
    "gz_curve",
    "load_ship",
    "read_loading",
    "tank_volume",
    "vcf",
]

# Each is imported when it is first used, so that a command pays only for what it needs.
_HOMES = {
    "InputError": "errors",
    "LIMITS": "limits",
    "demo_ships": "ship.demo",
    "vcf": "tanks.petroleum",
    **dict.fromkeys(("Ship", "load_ship"), "ship"),
    **dict.fromkeys(("Bulk", "Condition", "Liquid", "Loading"), "stability"),
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'keelwatch' has no attribute '{name}'")
    return getattr(import_module(f"keelwatch.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
