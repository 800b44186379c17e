"""The Papers tab."""

from pathlib import Path
from typing import Any

from keelwatch.live.papers.printed.common import BASES
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet
from keelwatch.stability.survey_cargo import DEDUCTIBLES
from keelwatch_contracts.papers import PAPERS
from keelwatch_runtime.view import Channel, View, plain


def _describe(ship: Ship) -> dict[str, Any]:
    cargo_tanks = [
        {"id": id, "by_ullage": ship.calibrations[id].ullage_zero_m is not None}
        for id, tank in ship.tanks.items()
        if tank.carries_cargo
    ]
    return {
        "papers": {
            "cargo_tanks": cargo_tanks,
            "holds": ship.hold_ids,
            "can_survey": has_booklet(ship),
            "deductibles": DEDUCTIBLES,
            "bases": BASES,
        }
    }


VIEW = View(
    "Papers",
    Path(__file__).parent,
    service="log-keeper",
    channels=(Channel(PAPERS, lambda message: {"papers": plain(message)}),),
    describe=_describe,
    place=lambda ship: 90,
)
