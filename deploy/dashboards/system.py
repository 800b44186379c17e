"""System health."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, GOOD, PLAIN, WARNING, Look
from deploy.dashboards.panels import history, stat, table, timeline
from deploy.dashboards.queries import SERVICES, fresh, now, or_none

_PER_SECOND = Look("suffix: /s", 1)


def _rate(counter: str, by: str = "service") -> str:
    return f"sum by ({by}) (rate({counter}_total{{{SERVICES}}}[$__rate_interval]))"


def build() -> Dashboard:
    # A service that does not answer has no health of its own to report.
    expected = f"max by (service) {fresh('up', SERVICES)}"
    health = f"{now('service_healthy', by='service')} or {expected} * 0"
    firing = 'max by (alertname, service) (ALERTS{alertstate="firing",ship=~"$ship|"})'
    memory = f"max by (service) {fresh('process_resident_memory_bytes', SERVICES)}"
    lost = {
        f"{{{{service}}}} {kind}": _rate(f"keelwatch_service_{kind}")
        for kind in ("shed", "malformed")
    }
    return ship_board(
        "system",
        "System health",
        [
            stat("Services", health, looks.HEALTH, legend="{{service}}"),
            stat(
                "Instruments", now("source_healthy", by="source"), looks.HEALTH, legend="{{source}}"
            ),
        ],
        [
            timeline("Services over time", {"{{service}}": health}, looks.HEALTH),
            table(
                "Prometheus's alerts",
                {"alertname": "Alert", "service": "Service"},
                {
                    "State": (
                        or_none(firing, f"max({expected}) * 0", "alertname"),
                        Look.of_flag(("Quiet", PLAIN), ("FIRING", ALARM)),
                    )
                },
            ),
        ],
        [
            history(
                "Processor, of one core",
                {"{{service}}": _rate("process_cpu_seconds")},
                Look("percentunit", 1),
            ),
            history(
                "Memory", {"{{service}}": memory}, Look("bytes"), "Shared pages count in each."
            ),
            history("Work done", {"{{service}}": _rate("keelwatch_service_handled")}, _PER_SECOND),
        ],
        [
            history(
                "Work waiting", {"{{service}}": now("service_backlog", by="service")}, looks.NUMBER
            ),
            history("Messages lost", lost, _PER_SECOND),
            history(
                "Readings refused",
                {"{{source}}": _rate("keelwatch_source_rejected", "source")},
                _PER_SECOND,
            ),
        ],
        [
            stat(
                "Link to the office",
                now("uplink_up"),
                Look.of_flag(("DOWN", WARNING), ("Up", GOOD)),
                "No data on a ship that is in no fleet.",
            ).height(8),
            history("Not yet ashore", {"{{log}}": now("uplink_waiting", by="log")}, looks.NUMBER),
            history(
                "Sent ashore",
                {"sent": f"{_rate('keelwatch_uplink_sent_bytes')} * 8"},
                Look("bps"),
            ),
        ],
    )
