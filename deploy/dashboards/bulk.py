"""Bulk loading."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, GOOD, PLAIN, UNKNOWN, Look
from deploy.dashboards.panels import bars, history, stat, table, word
from deploy.dashboards.queries import now, or_unknown

_STATES = {
    "no plan": ("No plan", PLAIN),
    "waiting": ("Waiting", PLAIN),
    "working": ("Working", PLAIN),
    "complete": ("Complete", PLAIN),
    "unknown": ("UNKNOWN", UNKNOWN),
}
_AHEAD = Look.of_flag(("Within limits", GOOD), ("BREAKS A LIMIT", ALARM))


def build() -> Dashboard:
    masses = now("hold_mass_tonnes", by="hold")
    due, final = (
        now("bulk_hold_planned_tonnes", f'point="{point}"', by="hold") for point in ("due", "final")
    )
    fills = or_unknown(now("hold_fill_ratio", by="hold"), now("hold_wet", by="hold"))
    columns = {
        "In the hold": (masses, looks.TONNES),
        "Due by now": (due, looks.TONNES),
        "Final": (final, looks.TONNES),
        "To go": (f"{final} - {masses}", looks.TONNES),
    }
    return ship_board(
        "bulk",
        "Bulk loading",
        [
            word("Work", "bulk_state", "state", _STATES),
            stat("Carrying on like this", now("bulk_breach_ahead"), _AHEAD),
            stat("Step", now("bulk_step"), looks.NUMBER),
            stat("Of this step", now("bulk_step_done_ratio"), looks.SHARE),
            stat("Inputs in doubt", now("bulk_problems"), looks.FAULTS),
        ],
        [
            stat("Cargo done", now("bulk_cargo_tonnes", 'part="done"'), looks.TONNES),
            stat("Cargo left", now("bulk_cargo_tonnes", 'part="left"'), looks.TONNES),
            stat("Ballast left", now("bulk_ballast_left_tonnes"), looks.TONNES),
            stat("Time left", now("bulk_time_left_seconds"), looks.DURATION),
        ],
        [
            bars("Hold fill", {"{{hold}}": fills}, looks.SHARE).height(10),
            table("Against the plan", {"hold": "Hold"}, columns).height(10),
        ],
        [
            history("Cargo in each hold", {"{{hold}}": masses}, looks.TONNES),
            history(
                "Off the plan, of the tolerance",
                {"{{subject}}": now("bulk_deviation_ratio", by="subject")},
                looks.OF_LIMIT,
            ),
        ],
        [
            history(
                "Strength used",
                {"{{load}}": now("strength_used_ratio", 'horizon="now"', by="load")},
                looks.OF_LIMIT,
            ),
            history("Drafts", {"{{end}}": now("draft_meters", by="end")}, looks.METRES),
        ],
        since="6h",
    )
