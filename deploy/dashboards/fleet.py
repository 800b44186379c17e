"""The fleet, for the office."""

from collections.abc import Mapping

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import annotation, as_of, board
from deploy.dashboards.looks import ALARM, GOOD, PLAIN, UNKNOWN, WARNING, Look, State
from deploy.dashboards.panels import history, stat, table, timeline
from deploy.dashboards.queries import ashore, coded, or_none

_GRAVE, _ALARM_LOG = 'priority=~"emergency|alarm"', 'log="alarms"'
_REPORTING = Look.of_flag(("SILENT", WARNING), ("Reporting", PLAIN))
_LAST_KNOWN = "A silent ship's alarms stay as they were last known. Its other figures go."


def _verdict(name: str, words: Mapping[str, State]) -> tuple[str, Look]:
    query = coded(lambda word: ashore(name, word), "verdict", words)
    return query, Look.of_words(words)


def build() -> Dashboard:
    reporting, known = ashore("ship_reporting"), ashore("alarms_known")
    grave = f"sum by (ship) ({ashore('alarms_active', _GRAVE, by='ship, priority')})"
    strength = ashore("strength_used_ratio")
    listed = ashore("alarm_code_active", by="ship, code, priority")
    ships = {
        "Link": (reporting, _REPORTING),
        "Last heard": (f"{ashore('ship_age_seconds')} < +Inf", looks.DURATION),
        "Alarm logic": (known, Look.of_flag(("UNKNOWN", UNKNOWN), ("Working", PLAIN))),
        "Alarms": (grave, looks.ALARMS),
        "Unacknowledged": (ashore("alarms_unacknowledged"), looks.ALARMS),
        "Stability": _verdict("stability_verdict", looks.VERDICTS),
        "Forecast": _verdict("forecast_verdict", looks.VERDICTS),
        "GM": (ashore("gm_meters"), looks.GM),
        "Strength": (strength, looks.OF_LIMIT),
        "Fullest known tank": (ashore("tank_fill_ratio"), looks.FILL),
        "Bulk left": (ashore("bulk_cargo_tonnes", 'part="left"'), looks.TONNES),
        "List": (ashore("list_degrees"), looks.DEGREES),
        "Approach": _verdict("approach_verdict", looks.APPROACH_VERDICTS),
    }
    rows = [
        [
            stat(
                "Hub",
                f"{ashore('hub_up', by='')} or vector(0)",
                Look.of_flag(("NOT HEARD", ALARM), ("Connected", GOOD)),
            ),
            stat("Ships in alarm", f"sum({grave} > bool 0)", looks.ALARMS, _LAST_KNOWN),
            stat("Ships whose alarms are unknown", f"sum(1 - {known})", looks.FAULTS),
            stat("Gaps in alarm history", f"sum({ashore('gaps', _ALARM_LOG)})", looks.FAULTS),
            as_of(),
        ],
        [table("Ships", {"ship": "Ship"}, ships, _LAST_KNOWN).height(12)],
        [
            table(
                "Active alarms",
                {"ship": "Ship", "code": "Alarm", "priority": "Priority"},
                {"How many": (or_none(listed, f"(min({known}) == 1) * 0", "code"), looks.ALARMS)},
                _LAST_KNOWN,
            ),
            timeline("Links", {"{{ship}}": reporting}, _REPORTING),
        ],
        [
            history(
                "Liquid cargo",
                {"{{ship}}": ashore("cargo_volume_cubic_meters")},
                looks.CUBIC_METRES,
            ),
            history("Strength used", {"{{ship}}": strength}, looks.OF_LIMIT),
            history("Mean list", {"{{ship}}": ashore("list_degrees")}, looks.DEGREES),
        ],
    ]
    series = f"keelwatch_fleet_alarm_code_active{{{_GRAVE}}}"
    alarms = f"max by (ship, code) (max_over_time({series}[$__interval]) or {series})"
    made = board("fleet", "Fleet", rows, "24h", "30s")
    return made.annotation(annotation("Alarms", ALARM, alarms, "ship")).build()
