"""The fleet as Prometheus metrics.

A ship's age is always there. Its figures are there only while it reports, and only if they are
known. The exception is an alarm: the last one known stays, since silence does not clear it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Quality
from keelwatch_contracts.fleet import AlarmsSummary, Summary
from keelwatch_services.fleet_monitor.fleet import Fleet, Standing, cargo_total

Sample = tuple[str, float | None, *tuple[str, ...]]  # name, value, and labels after `ship`

_MOST_TANKS, _LONGEST_LABEL = 60, 80
# Name after `keelwatch_fleet_`: meaning, and labels after `ship`.
_GAUGES = {
    "ship_age_seconds": ("Since the ship's last summary reached the hub; +Inf if none has",),
    "ship_reporting": ("1 if the ship has not missed two summaries running",),
    "ship_info": ("The ship's name", "name"),
    "ship_clock_offset_seconds": ("How far the ship's clock is ahead of the hub's",),
    "alarms_known": ("1 if the ship reports, and its alarm-logic is running",),
    "alarms_active": (
        "Active alarms; while the ship is silent, the last known unless 0",
        "priority",
    ),
    "alarms_unacknowledged": ("Alarms that nobody has acknowledged; kept likewise",),
    "alarm_code_active": ("Active alarms among the 20 gravest; kept likewise", "code", "priority"),
    "gaps": ("Gaps in what the ship has sent", "log"),
    "missing": ("Alarm events or summaries known to be in the gaps", "log"),
    "waiting": ("Alarm events or summaries aboard that are not yet ashore", "log"),
    "trim_meters": ("Negative by the stern",),
    "heel_degrees": ("Positive to starboard",),
    "tank_fill_ratio": ("Of a cargo tank", "tank"),
    "cargo_tanks_unknown": ("Cargo tanks with no level",),
    "cargo_volume_cubic_meters": ("In all cargo tanks, if all are known",),
    "cargo_rate_cubic_meters_per_second": ("Into all cargo tanks, if all are known",),
    "stability_verdict": ("1 for the verdict that holds", "verdict"),
    "forecast_verdict": ("1 for the verdict on the ship's forecast", "verdict"),
    "gm_meters": ("With free surfaces",),
    "draft_meters": ("At a perpendicular", "end"),
    "strength_used_ratio": ("Of the limit, at the worst station", "load"),
    "bulk_cargo_tonnes": ("Of the accepted hold plan", "part"),
    "bulk_time_left_seconds": ("Of the accepted hold plan",),
    "list_degrees": ("Heel with the rolling taken out",),
    "unexplained_list_degrees": ("That tanks and wind do not account for",),
    "safe_list_limit_degrees": ("Half the critical angle, with the ship's cargo liquid",),
    "approach_verdict": ("1 for the verdict on an approach under way", "verdict"),
    "approach_range_meters": ("From the bow to the point",),
}


class FleetCollector:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet

    def collect(self) -> Iterable[Metric]:
        families = {
            name: GaugeMetricFamily(f"keelwatch_fleet_{name}", meaning, labels=["ship", *labels])
            for name, (meaning, *labels) in _GAUGES.items()
        }
        for ship in self._fleet.standings():
            # Keyed, since one series twice would make Prometheus drop the whole scrape.
            samples = {
                (name, *(label[:_LONGEST_LABEL] for label in labels)): value
                for name, value, *labels in _samples(ship)
                if value is not None
            }
            for (name, *labels), value in samples.items():
                families[name].add_metric([ship.id, *labels], value)
        yield from families.values()
        yield GaugeMetricFamily(
            "keelwatch_fleet_hub_up", "1 if caught up with the hub", int(self._fleet.is_current)
        )
        yield CounterMetricFamily(
            "keelwatch_fleet_malformed", "Messages that broke their contract", self._fleet.malformed
        )


def _samples(ship: Standing) -> Iterator[Sample]:
    summary = ship.summary
    yield "ship_age_seconds", ship.age_s
    yield "ship_reporting", ship.reporting
    yield "ship_info", 1, summary.name if summary else ship.id
    yield "alarms_known", ship.alarms_known
    for log, gaps in ship.gaps.items():
        yield "gaps", gaps.count, log
        yield "missing", gaps.missing, log
    if ship.alarms:
        yield from (sample for sample in _alarms(ship.alarms) if ship.alarms_known or sample[1])
    if summary and ship.reporting:
        yield "ship_clock_offset_seconds", ship.clock_offset_s
        yield from _figures(summary)
        yield from _headlines(summary)


def _alarms(alarms: AlarmsSummary) -> Iterator[Sample]:
    yield "alarms_unacknowledged", alarms.unacknowledged
    for priority in Priority:
        yield "alarms_active", alarms.active.get(priority, 0), priority
    codes = Counter((alarm.code, alarm.priority) for alarm in alarms.listed if alarm.active)
    for (code, priority), count in codes.items():
        yield "alarm_code_active", count, code, priority


def _figures(summary: Summary) -> Iterator[Sample]:
    yield "waiting", summary.waiting_events, "alarms"
    yield "waiting", summary.waiting_summaries, "summaries"
    yield "trim_meters", summary.trim_m
    yield "heel_degrees", summary.heel_deg
    cargo = [tank for tank in summary.tanks if tank.cargo]
    if cargo:
        yield "cargo_tanks_unknown", sum(tank.fill_pct is None for tank in cargo)
    for tank in cargo[:_MOST_TANKS]:
        yield "tank_fill_ratio", _scaled(tank.fill_pct, 100), tank.id
    yield "cargo_volume_cubic_meters", cargo_total(summary, "volume_m3")
    yield "cargo_rate_cubic_meters_per_second", _scaled(cargo_total(summary, "rate_m3_h"), 3600)


def _headlines(summary: Summary) -> Iterator[Sample]:
    if stability := summary.stability:
        yield "stability_verdict", 1, stability.verdict
        if stability.forecast_verdict:
            yield "forecast_verdict", 1, stability.forecast_verdict
    if stability and stability.verdict != "unknown":
        yield "gm_meters", stability.gm_m
        yield "draft_meters", stability.draft_aft_m, "aft"
        yield "draft_meters", stability.draft_fore_m, "fore"
        yield "strength_used_ratio", _scaled(stability.shear_pct, 100), "shear"
        yield "strength_used_ratio", _scaled(stability.bending_pct, 100), "bending"
    if (bulk := summary.bulk) and bulk.quality is not Quality.UNKNOWN:
        yield "bulk_cargo_tonnes", bulk.cargo_done_t, "done"
        yield "bulk_cargo_tonnes", bulk.cargo_left_t, "left"
        yield "bulk_time_left_seconds", bulk.time_left_s
    if liquefaction := summary.liquefaction:
        yield "list_degrees", liquefaction.list_deg
        yield "unexplained_list_degrees", liquefaction.unexplained_list_deg
        yield "safe_list_limit_degrees", liquefaction.safe_limit_deg
    if approach := summary.approach:
        yield "approach_verdict", 1, approach.verdict or "unknown"
        yield "approach_range_meters", approach.range_m


def _scaled(value: float | None, divisor: float) -> float | None:
    return None if value is None else value / divisor
