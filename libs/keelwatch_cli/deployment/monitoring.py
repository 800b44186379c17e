"""The files of a deployment's Prometheus and Grafana."""

from collections.abc import Iterable

import yaml

from keelwatch_cli.deployment import FILES
from keelwatch_cli.deployment.compose import GRAFANA, METRICS_PORT, PROMETHEUS


def monitoring_files(ship_id: str, services: Iterable[str]) -> dict[str, str]:
    """By their paths in the deployment: the scrape targets, and all that these two folders of
    deploy/ hold."""
    files = {
        path.relative_to(FILES).as_posix(): path.read_text(encoding="utf-8")
        for folder in (PROMETHEUS, GRAFANA)
        for path in sorted((FILES / folder).rglob("*"))
        if path.suffix in (".yml", ".yaml", ".json")
    }
    targets = [
        {"targets": [f"{name}:{METRICS_PORT}"], "labels": {"service": name, "ship": ship_id}}
        for name in services
    ]
    config = {
        "global": {"scrape_interval": "5s", "scrape_timeout": "4s", "evaluation_interval": "5s"},
        "rule_files": ["rules/*.yml"],
        "scrape_configs": [{"job_name": "keelwatch", "static_configs": targets}],
    }
    return files | {f"{PROMETHEUS}/prometheus.yml": yaml.safe_dump(config, sort_keys=False)}
