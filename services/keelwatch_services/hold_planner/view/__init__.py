"""The Holds tab."""

from pathlib import Path

from keelwatch_contracts.holds import HOLD_PLANS, HOLD_PROGRESS, HoldPlans
from keelwatch_runtime.view import Channel, Parts, View, plain


def _hold_plans(message: HoldPlans) -> Parts:
    arrival = {"arrival": {"tanks", "weights"}}
    return {"hold-plans": plain(message, proposal=arrival, accepted={"plan": arrival})}


VIEW = View(
    "Holds",
    Path(__file__).parent,
    service="hold-planner",
    channels=(
        Channel(HOLD_PLANS, _hold_plans),
        Channel(HOLD_PROGRESS, lambda message: {"hold-progress": plain(message)}),
    ),
    place=lambda ship: 30,
)
