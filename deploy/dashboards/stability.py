"""Stability and strength."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, GOOD, PLAIN, UNKNOWN, VERDICTS, WARNING, Look
from deploy.dashboards.panels import curve, history, stat, word
from deploy.dashboards.queries import coded, now

_NOW, _AHEAD = 'horizon="now"', 'horizon!="plan"'
_MODES = {"sea": ("Sea", PLAIN), "harbour": ("Harbour", PLAIN)}
_STATUSES = {
    "pass": ("Pass", GOOD),
    "not assessed": ("Not assessed", UNKNOWN),
    "fail": ("FAIL", ALARM),
}
_FORECAST = "The forecast is the worst ahead, at the present rates."


def build() -> Dashboard:
    verdicts = {"Now": "now", "At these rates": "forecast", "To the plan's end": "plan"}
    loads = {"Shear": 'load="shear"', "Bending": 'load="bending"'}
    criteria = coded(
        lambda status: now("stability_criterion", status, by="criterion"), "status", _STATUSES
    )
    return ship_board(
        "stability",
        "Stability and strength",
        [
            *(
                word(title, "stability_verdict", "verdict", VERDICTS, f'horizon="{horizon}"')
                for title, horizon in verdicts.items()
            ),
            stat(
                "A limit breaks in",
                now("stability_time_to_breach_seconds"),
                Look("dtdhms", steps={900: WARNING}, below=ALARM),
                "There is a time only while a breach is forecast.",
            ),
            word("Limits in use", "stability_mode", "mode", _MODES),
            stat("Inputs in doubt", now("stability_problems"), looks.FAULTS),
        ],
        [
            stat("GM", now("gm_meters", _NOW), looks.GM, "With free surfaces."),
            *(
                stat(f"{title}, of limit", now("strength_used_ratio", _NOW, load), looks.OF_LIMIT)
                for title, load in loads.items()
            ),
            stat("Draft aft", now("draft_meters", 'end="aft"'), looks.METRES),
            stat("Draft forward", now("draft_meters", 'end="fore"'), looks.METRES),
            stat("Displacement", now("displacement_tonnes"), looks.TONNES),
        ],
        [
            curve(
                "Righting lever",
                ("heel", Look("degree")),
                {"GZ": now("gz_meters", by="heel")},
                looks.METRES,
            ),
            curve(
                "Strength used, from aft to forward",
                ("x", looks.WHOLE_METRES),
                {
                    title: now("strength_section_used_ratio", load, by="x")
                    for title, load in loads.items()
                },
                looks.OF_LIMIT,
                "The worst in each twentieth of the ship's length.",
            ),
        ],
        [stat("Criteria", criteria, Look.of_words(_STATUSES), legend="{{criterion}}")],
        [
            history(
                "GM over time",
                {"{{horizon}}": now("gm_meters", _AHEAD, by="horizon")},
                looks.GM,
                _FORECAST,
            ),
            history(
                "Strength over time",
                {"{{load}}, {{horizon}}": now("strength_used_ratio", _AHEAD, by="load, horizon")},
                looks.OF_LIMIT,
                _FORECAST,
            ),
            history(
                "Drafts, and trim (− by the stern)",
                {"{{end}}": now("draft_meters", by="end"), "trim": now("trim_meters")},
                looks.METRES,
            ),
        ],
    )
