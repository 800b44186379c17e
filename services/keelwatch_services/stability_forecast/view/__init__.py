"""The Stability tab."""

from pathlib import Path
from typing import Any

from keelwatch.ship import Ship
from keelwatch.stability.damage_criterion import shown
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_runtime.view import Channel, Parts, View, plain


def _stability(message: Stability) -> Parts:
    end_without_curves = {"end": {"gz", "strength", "criteria"}, "trend": True}
    now = message.now and message.now.model_copy(
        update={"criteria": tuple(shown(message.now.criteria))}
    )
    message = message.model_copy(update={"now": now, "departure": tuple(shown(message.departure))})
    entered = [tank.model_dump() for tank in message.tanks if tank.source == "entered"]
    shown_now = plain(message, tanks=True, plan=end_without_curves)
    return {"stability": shown_now | {"entered_tanks": entered}}


def _describe(ship: Ship) -> dict[str, Any]:
    from_forward = sorted(ship.particulars.holds, key=lambda hold: -hold.x_fore_m)
    return {"holds": [hold.id for hold in from_forward]}


VIEW = View(
    "Stability",
    Path(__file__).parent,
    service="stability-forecast",
    channels=(Channel(STABILITY, _stability),),
    describe=_describe,
    place=lambda ship: 20,
)
