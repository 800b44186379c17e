"""Alarms."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import WORKING, recent_alarms, ship_board
from deploy.dashboards.looks import ALARM, PLAIN, PRIORITIES, WARNING, Look
from deploy.dashboards.panels import history, stat, table, timeline
from deploy.dashboards.queries import coded, now, or_none

_ROW = "code, subject, state"


def build() -> Dashboard:
    priorities = Look.of_words(PRIORITIES)
    listed = coded(lambda word: now("alarm_state", word, by=_ROW), "priority", PRIORITIES)
    over_time = coded(recent_alarms, "priority", PRIORITIES)
    return ship_board(
        "alarms",
        "Alarms",
        [
            *(
                stat(text, now("alarms_active", f'priority="{priority}"'), Look(steps={1: colour}))
                for priority, (text, colour) in reversed(PRIORITIES.items())
            ),
            stat("Shelved", now("alarms_shelved"), Look(steps={1: WARNING}), "They do not sound."),
            stat(
                "Flood",
                now("alarms_flood"),
                Look.of_flag(("No", PLAIN), ("FLOOD", WARNING)),
                "More than 10 alarms in 10 minutes.",
            ),
        ],
        [
            table(
                "Alarms that are not normal",
                {"code": "Alarm", "subject": "Of", "state": "State"},
                {
                    "Priority": (
                        or_none(listed, f"{WORKING} * 0", "code"),
                        Look(states={0: ("All normal", PLAIN), **priorities.states}),
                    )
                },
                "The bridge page has each one's text and advice.",
            ).height(10)
        ],
        [
            timeline(
                "When each was active",
                {"{{code}} {{subject}}": over_time},
                priorities,
                "Each bar runs 15 s past the end of its alarm. The journal has the exact times.",
            ).height(10)
        ],
        [
            timeline(
                "When alarms were being judged",
                {"alarm-logic": f"group({WORKING}) or vector(0)"},
                Look.of_flag(("NOT WORKING", ALARM), ("Working", PLAIN)),
            ),
            history("Waiting to be acknowledged", {"alarms": WORKING}, looks.NUMBER),
        ],
        since="6h",
    )
