"""The approach to an offshore loading point."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, PLAIN
from deploy.dashboards.panels import history, stat, word
from deploy.dashboards.queries import KNOTS, now

_STAGES = {
    stage: (stage.capitalize(), PLAIN) for stage in ("run-down", "turn-in", "final", "arrived")
} | {"abort": ("Abort", ALARM)}


def _kinds(name: str, conversion: str = "") -> dict[str, str]:
    return {"{{kind}}": f"{now(f'approach_{name}', by='kind')} {conversion}".strip()}


def build() -> Dashboard:
    closing, limit = (
        now("approach_closing_meters_per_second", f'kind="{kind}"') for kind in ("actual", "limit")
    )
    distances = {
        "range": now("approach_range_meters"),
        "off the hose line (+ to starboard)": now("approach_cross_track_meters"),
    }
    weather = {
        each: f"{now(f'approach_{each}_meters_per_second')} {KNOTS}" for each in ("current", "wind")
    }
    telegraph = f"{now('approach_telegraph_meters_per_second')} {KNOTS}"
    speeds = _kinds("speed_meters_per_second", KNOTS) | {"telegraph": telegraph}
    return ship_board(
        "approach",
        "Approach",
        [
            word("Verdict", "approach_verdict", "verdict", looks.APPROACH_VERDICTS),
            word("Stage", "approach_stage", "stage", _STAGES),
            stat("Range from the bow", distances["range"], looks.WHOLE_METRES),
            stat("Time to go", now("approach_time_to_go_seconds"), looks.DURATION),
        ],
        [
            stat("Closing speed", f"{closing} {KNOTS}", looks.SPEED),
            stat("Closing speed, of limit", f"{closing} / {limit}", looks.OF_LIMIT),
            stat("Off the arrival heading", now("approach_heading_error_degrees"), looks.DEGREES),
            stat("Predicted runs that are safe", now("approach_safe_runs_ratio"), looks.SHARE),
        ],
        [
            stat("Engine starts left", now("approach_engine_starts_left"), looks.NUMBER),
            stat("Crew's delay", now("approach_crew_delay_seconds"), looks.DURATION),
            stat(
                "Last abort, from the point",
                now("approach_last_abort_range_meters"),
                looks.WHOLE_METRES,
            ),
            stat("Predicted runs that hold", now("approach_held_runs_ratio"), looks.SHARE),
        ],
        [
            history("Distances", distances, looks.WHOLE_METRES),
            history("Closing", _kinds("closing_meters_per_second", KNOTS), looks.SPEED),
            history("Current and wind", weather, looks.SPEED),
        ],
        [
            history("Heading", _kinds("heading_degrees"), looks.DEGREES),
            history("Rudder (+ to starboard)", _kinds("rudder_degrees"), looks.DEGREES),
            history("Water speed and telegraph", speeds, looks.SPEED),
        ],
        since="30m",
    )
