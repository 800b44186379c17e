"""Damage stability, and any flooding that is marked."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, GOOD, PLAIN, UNKNOWN, WARNING, Look
from deploy.dashboards.panels import history, stat
from deploy.dashboards.queries import coded, now

_VERDICTS = {
    "not required": ("Not required", PLAIN),
    "survives": ("Survives", GOOD),
    "unknown": ("UNKNOWN", UNKNOWN),
    "fails": ("FAILS", ALARM),
}
_MARGIN = Look("percentunit", 0, {0: WARNING, 0.1: PLAIN}, below=ALARM)
_HORIZONS = "Now and at the planned departure by the rule's cases, and with the marked flooding."
_EACH = "{{horizon}}"


def build() -> Dashboard:
    verdicts = coded(lambda each: now("damage_verdict", each, by="horizon"), "verdict", _VERDICTS)
    margins = now("damage_margin_ratio", by="horizon")
    failing = now("damage_failing_cases", by="horizon")
    ages = now("damage_result_age_seconds", by="horizon")
    return ship_board(
        "damage",
        "Damage stability",
        [
            stat("Survival", verdicts, Look.of_words(_VERDICTS), _HORIZONS, legend=_EACH),
            stat("Spaces marked as flooded", now("damage_flooded_spaces"), looks.ALARMS).height(6),
        ],
        [
            stat("Margin of the worst case", margins, _MARGIN, "Of its limit.", legend=_EACH),
            stat("Cases that fail", failing, looks.ALARMS, legend=_EACH),
            stat("Age of the result", ages, looks.DURATION, legend=_EACH),
        ],
        [history("Margin over time", {_EACH: margins}, _MARGIN, "A gap is an unknown result.")],
    )
