"""What every dashboard has: its variables, its links, and the alarms as annotations."""

from collections.abc import Sequence

from grafana_foundation_sdk.builders import dashboard as build
from grafana_foundation_sdk.models import dashboard as model

from deploy.dashboards.looks import ALARM, ALARMS, FAULTS, GOOD, PRIORITIES, Look
from deploy.dashboards.panels import SOURCE, Panel, stat
from deploy.dashboards.queries import SHIP, now

_COLUMNS = 24
Row = Sequence[Panel]  # its panels share the width
WORKING = now("alarms_unacknowledged")  # there only while alarm-logic works


def recent_alarms(matcher: str) -> str:
    """Over each whole step, so that no alarm falls between two."""
    series = f"keelwatch_alarm_recent{{{SHIP},{matcher}}}"
    return f"max by (code, subject) (max_over_time({series}[$__interval]) or {series})"


def as_of() -> Panel:
    about = "If this is not the present time, neither are the figures."
    return stat("Figures as of, UTC", "vector(time() * 1000)", Look("time:D MMM HH:mm:ss"), about)


def ship_board(name: str, title: str, *rows: Row, since: str = "1h") -> model.Dashboard:
    watch = Look.of_flag(("NOT WORKING", ALARM), ("Working", GOOD))
    grave = now("alarms_active", 'priority=~"emergency|alarm"', by="priority")
    lesser = now("alarms_active", 'priority=~"warning|caution"', by="priority")
    strip = [
        stat("Alarm logic", f"group({WORKING}) or vector(0)", watch),
        stat("Active alarms", f"sum({grave})", ALARMS),
        stat("Warnings and cautions", f"sum({lesser})", FAULTS),
        stat("Unacknowledged", WORKING, ALARMS, "Acknowledge them on the bridge page."),
        as_of(),
    ]
    made = board(name, title, [[panel.height(3) for panel in strip], *rows], since, "5s")
    made.with_variable(
        build.QueryVariable("ship")
        .label("Ship")
        .datasource(SOURCE)
        .query('label_values(up{job="keelwatch"}, ship)')
        .refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED)
    )
    for priority, (text, colour) in reversed(PRIORITIES.items()):
        query = recent_alarms(f'priority="{priority}"')
        made.annotation(annotation(text, colour, query, "subject").enable(priority != "caution"))
    return made.build()


def annotation(name: str, colour: str, query: str, tag: str) -> build.AnnotationQuery:
    """Users' text goes in a tag, since Grafana reads an annotation's text as HTML."""
    return (
        build.AnnotationQuery()
        .name(name)
        .datasource(SOURCE)
        .enable(True)
        .icon_color(colour)
        .expr(query)
        .step("5s")
        .title_format("{{code}}")
        .tag_keys(tag)
    )


def board(name: str, title: str, rows: Sequence[Row], since: str, refresh: str) -> build.Dashboard:
    links = build.DashboardLink("Keelwatch").type(model.DashboardLinkType.DASHBOARDS)
    made = (
        build.Dashboard(title)
        .uid(f"keelwatch-{name}")
        .tags(["keelwatch"])
        .description("Advisory. Grafana neither sounds nor acknowledges an alarm.")
        .readonly()
        .timezone("utc")
        .time(f"now-{since}", "now")
        .refresh(refresh)
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .link(links.tags(["keelwatch"]).include_vars(True))
        .with_variable(build.DatasourceVariable("datasource").label("Source").type("prometheus"))
    )
    number = 0
    for row in rows:
        for place, panel in enumerate(row):
            number += 1
            width = _COLUMNS * (place + 1) // len(row) - _COLUMNS * place // len(row)
            made.with_panel(panel.id(number).span(width))
    return made
