"""The Cargo tab."""

from pathlib import Path

from keelwatch_contracts.cargo import CARGO_PROGRESS, TANKER_PLANS
from keelwatch_runtime.view import Channel, View, plain

_UNSHOWN = dict.fromkeys(("stops", "path", "final_m3", "off_share"), True)

VIEW = View(
    "Cargo",
    Path(__file__).parent,
    service="cargo-planner",
    channels=(
        Channel(TANKER_PLANS, lambda message: {"tanker-plans": plain(message)}),
        Channel(CARGO_PROGRESS, lambda message: {"cargo-progress": plain(message, **_UNSHOWN)}),
    ),
    place=lambda ship: 90,
)
