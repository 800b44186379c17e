"""The Approach tab."""

from pathlib import Path

from keelwatch.positions import format_position
from keelwatch_contracts.approach import GUIDANCE, Guidance
from keelwatch_runtime.view import Channel, Parts, View, plain


def _approach(message: Guidance) -> Parts:
    """With the positions as a mate writes them, to show and to fill the form with."""
    part = plain(message)
    if approach := part["approach"]:
        for name in ("point", "terminal"):
            approach[name] = approach[name] and format_position(**approach[name])
        for hazard in approach["hazards"]:
            hazard["points"] = [format_position(**point) for point in hazard["points"]]
    return {"approach": part}


VIEW = View(
    "Approach",
    Path(__file__).parent,
    service="approach-guidance",
    channels=(Channel(GUIDANCE, _approach),),
    place=lambda ship: 50,
)
