"""Liquefaction."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, PLAIN, Look
from deploy.dashboards.panels import history, stat, word
from deploy.dashboards.queries import now

_WET = Look.of_flag(("No sign", PLAIN), ("WET", ALARM))


def _tier(name: str) -> str:
    return now("list_tier_degrees", f'tier="{name}"')


def build() -> Dashboard:
    mean, unexplained = now("list_degrees"), now("unexplained_list_degrees")
    tiers = now("list_tier_degrees", 'tier=~"alarm|muster|emergency"', by="tier")
    liquid = "With the cargo liquid."
    return ship_board(
        "liquefaction",
        "Liquefaction",
        [
            stat("Mean list (+ to starboard)", mean, looks.DEGREES, "With the rolling taken out."),
            stat(
                "Unexplained, of warning tier",
                f"abs({unexplained}) / {_tier('warning')}",
                looks.OF_LIMIT,
                "The list that tanks and wind do not account for.",
            ),
            stat("List, of alarm tier", f"abs({mean}) / {_tier('alarm')}", looks.OF_LIMIT),
            word("Inputs", "liquefaction_quality", "quality", looks.QUALITIES),
        ],
        [
            stat("Critical angle θcr", now("critical_angle_degrees"), looks.DEGREES, liquid),
            stat("Safe limit θcr/2", now("safe_list_limit_degrees"), looks.DEGREES, liquid),
            stat("GM, cargo liquid", now("liquid_cargo_gm_meters"), looks.GM),
            stat("Roll amplitude", now("roll_amplitude_degrees"), looks.DEGREES),
        ],
        [
            history(
                "List to either side, and the tiers",
                {"mean list": f"abs({mean})", "{{tier}}": tiers},
                looks.DEGREES,
            ),
            history(
                "Unexplained list to either side",
                {"unexplained": f"abs({unexplained})", "warning": _tier("warning")},
                looks.DEGREES,
            ),
        ],
        [stat("Water in the holds", now("hold_wet", by="hold"), _WET, legend="{{hold}}")],
        [
            history("Bilge wells", {"{{hold}}": now("hold_bilge_meters", by="hold")}, looks.METRES),
            history(
                "Roll period",
                {"period": now("roll_period_seconds")},
                Look("suffix: s", 1),
                "A longer period suggests a loss of GM. It never proves that the ship is safe.",
            ),
        ],
        since="6h",
    )
