"""The Trends tab."""

from pathlib import Path
from typing import Any

from keelwatch.live.trends.series import ship_series
from keelwatch.ship import Ship
from keelwatch_contracts.trends import ASK_TRENDS, MOST_SERIES
from keelwatch_runtime.view import View


def _describe(ship: Ship) -> dict[str, Any]:
    series = [
        {"name": name, "label": label, "group": group}
        | {"quantity": quantity.words, "unit": quantity.unit, "decimals": quantity.decimals}
        for name, quantity, label, group in ship_series(ship)
    ]
    return {"trends": {"series": series, "most_series": MOST_SERIES}}


VIEW = View(
    "Trends",
    Path(__file__).parent,
    service="trend-keeper",
    describe=_describe,
    place=lambda ship: 95,
    questions=(ASK_TRENDS,),
)
