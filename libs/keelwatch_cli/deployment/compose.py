"""The compose file. It holds no secret, and keeps to what podman-compose 1.0 and Docker share."""

from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from keelwatch.errors import InputError, suggest
from keelwatch_cli.deployment.folder import SETTINGS_FILE, Record, project_name
from keelwatch_cli.deployment.settings import DeploySettings, Extras, own_image, reachable
from keelwatch_cli.deployment.wiring import device_groups, joined
from keelwatch_runtime.data_folder import STORE_VARIABLE
from keelwatch_runtime.service import Wiring

UID = 10001  # as in the Containerfile
METRICS_PORT = 9100
NATS, CONSOLE, SIMULATOR = "nats", "console", "simulator"
PROMETHEUS, GRAFANA = "prometheus", "grafana"
OTHER_CONTAINERS = (NATS, CONSOLE, SIMULATOR, PROMETHEUS, GRAFANA)
VOLUMES = {NATS: "store", PROMETHEUS: "metrics", GRAFANA: "grafana"}  # by their writers

_SHIP, _STORE = "/etc/keelwatch/ship", "/var/lib/keelwatch"
_BRIDGE_PORT = 8080
_MEMORY_MB, _MONITORING_MEMORY_MB = 256, 512
_CONNECTS = """python3 -c 'import socket; socket.create_connection(("127.0.0.1", 5020))'"""
_HEADER = "# Written by `keelwatch deploy generate`. Change deploy.toml, and not this file.\n"

Container = dict[str, Any]


def compose_text(
    record: Record,
    services: Mapping[str, Wiring],
    settings: DeploySettings,
    folders: Mapping[str, Sequence[str]] | None = None,
) -> str:
    """No container depends on another: each waits for NATS by itself, as after a power cut.

    `folders` are those of the host that each service may read.
    """
    names = list(services)
    containers = {NATS: _nats(settings)}
    if record.demo:
        containers[SIMULATOR] = _simulator(record.demo.scenario, names)
    # Alarm-logic starts last, or it would miss those that a slow engine has yet to start.
    for name in sorted(names, key=lambda name: name == "alarm-logic"):
        containers[name] = _service(name, names, settings)
        containers[name]["volumes"] += [f"{f}:{f}:ro" for f in (folders or {}).get(name, ())]
    containers |= {
        CONSOLE: _console(names),
        PROMETHEUS: _prometheus(settings),
        GRAFANA: _grafana(settings),
    }
    for name in settings.containers.keys() - containers.keys():
        raise InputError(
            f"{SETTINGS_FILE}: there is no container '{name}'. {suggest(name, containers)}"
        )
    project = project_name(record.ship_id)
    document = {
        "name": project,
        "services": {
            name: {"container_name": f"{project}-{name}", "hostname": name}
            | _confined(name, container, services.get(name, Wiring()), settings)
            for name, container in containers.items()
        },
        "volumes": {volume: {"name": f"{project}-{volume}"} for volume in VOLUMES.values()},
    }
    return _HEADER + yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=100)


def _confined(name: str, own: Container, wiring: Wiring, settings: DeploySettings) -> Container:
    wiring = joined([wiring, settings.containers.get(name, Extras())])
    # The first is made the user's own group, as podman-compose 1.0 ignores group_add.
    group, *more_groups = device_groups(wiring.devices) or [UID]
    ports = own.get("ports", []) + [
        f"{settings.addresses.instruments}:{port}:{port}/{protocol}"
        for protocol, numbers in (("tcp", wiring.tcp_ports), ("udp", wiring.udp_ports))
        for port in numbers
    ]
    container = own | {
        "ports": ports,
        "devices": [f"{device}:{device}" for device in wiring.devices],
        "user": f"{UID}:{group}",
        "group_add": list(map(str, more_groups)),
        "read_only": True,
        "tmpfs": ["/tmp:size=16m,mode=1777"],
        "cap_drop": ["ALL"],
        "security_opt": ["no-new-privileges"],
        "mem_limit": f"{_memory_mb(name, settings)}m",
        "restart": "always",
        "logging": {"driver": "json-file", "options": {"max-size": "5m", "max-file": "2"}},
    }
    return {key: value for key, value in container.items() if value}


def _memory_mb(name: str, settings: DeploySettings) -> int:
    usual_mb = _MONITORING_MEMORY_MB if name in (PROMETHEUS, GRAFANA) else _MEMORY_MB
    return settings.containers.get(name, Extras()).memory_mb or usual_mb


def _health(command: str) -> dict[str, Any]:
    times = {"interval": "30s", "timeout": "10s", "start_period": "30s", "retries": 2}
    return {"test": ["CMD-SHELL", command], **times}


def _answers(port: int, path: str) -> dict[str, Any]:
    """Podman passes on the host's http_proxy, which BusyBox's wget would use even for loopback."""
    return _health(f"wget -q -Y off -O /dev/null http://127.0.0.1:{port}{path}")


def _keelwatch(name: str, services: list[str]) -> Container:
    return {
        "image": own_image(),
        "env_file": [f"secrets/{name}.env"],
        "environment": {"KEELWATCH_SHIP": _SHIP, "KEELWATCH_SERVICES": ",".join(services)},
        "volumes": [f"./ship:{_SHIP}:ro,z"],
    }


def _service(name: str, services: list[str], settings: DeploySettings) -> Container:
    container: Container = _keelwatch(name, services) | {
        "command": ["run", name, _SHIP, "--metrics", f"0.0.0.0:{METRICS_PORT}"],
        "healthcheck": _health(f"python3 -m keelwatch_runtime.probe {METRICS_PORT}"),
    }
    if name == "alarm-logic":  # which watches the free space
        container["volumes"].append(f"{VOLUMES[NATS]}:{_STORE}:ro")
        container["environment"][STORE_VARIABLE] = _STORE
    if name == "bridge-display":
        container["ports"] = [f"{settings.addresses.bridge}:{_BRIDGE_PORT}"]
        container["environment"] |= {
            "KEELWATCH_BRIDGE_ADDRESS": f"0.0.0.0:{_BRIDGE_PORT}",
            "KEELWATCH_PAGE_URL": f"http://{reachable(settings.addresses.bridge)}/",
        }
    return container


def _simulator(scenario: str, services: list[str]) -> Container:
    return _keelwatch(SIMULATOR, services) | {
        "profiles": ["demo"],
        "command": ["deploy", "simulate", scenario, "--host", "0.0.0.0"],
        "healthcheck": _health(_CONNECTS),
    }


def _console(services: list[str]) -> Container:
    """Idle, for `podman exec`: the command line, with the crew's rights on the bus."""
    return _keelwatch(CONSOLE, services) | {
        "entrypoint": ["sleep"],
        "command": ["infinity"],
        "stop_signal": "SIGKILL",
        "healthcheck": _health('test -r "$$KEELWATCH_SHIP/ship.toml"'),
    }


def _nats(settings: DeploySettings) -> Container:
    return {
        "image": settings.images.nats,
        "entrypoint": ["sh"],
        "command": ["/etc/nats/start.sh"],
        "environment": {"GOMEMLIMIT": f"{_memory_mb(NATS, settings) * 3 // 4}MiB"},
        "volumes": ["./nats:/etc/nats:ro,z", f"{VOLUMES[NATS]}:/data"],
        "ports": [f"{settings.addresses.nats}:4222"],
        "healthcheck": _answers(8222, "/healthz"),
    }


def _prometheus(settings: DeploySettings) -> Container:
    return {
        "image": settings.images.prometheus,
        "command": [
            "--config.file=/etc/prometheus/prometheus.yml",
            "--storage.tsdb.path=/prometheus",
            f"--storage.tsdb.retention.time={settings.metrics.keep_days}d",
            f"--storage.tsdb.retention.size={settings.metrics.keep_mb}MB",
        ],
        "volumes": ["./prometheus:/etc/prometheus:ro,z", f"{VOLUMES[PROMETHEUS]}:/prometheus"],
        "ports": [f"{settings.addresses.prometheus}:9090"],
        "healthcheck": _answers(9090, "/-/ready"),
    }


def _grafana(settings: DeploySettings) -> Container:
    return {
        "image": settings.images.grafana,
        "env_file": [f"secrets/{GRAFANA}.env"],
        "environment": {
            "GF_PATHS_PROVISIONING": "/etc/keelwatch/grafana/provisioning",
            "GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH": (
                "/etc/keelwatch/grafana/dashboards/alarms.json"
            ),
            "GF_LOG_MODE": "console",
            "GF_USERS_ALLOW_SIGN_UP": "false",
            # Nothing may call out over the satellite link.
            "GF_ANALYTICS_REPORTING_ENABLED": "false",
            "GF_ANALYTICS_CHECK_FOR_UPDATES": "false",
            "GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES": "false",
            "GF_NEWS_NEWS_FEED_ENABLED": "false",
            "GF_PLUGINS_PREINSTALL_DISABLED": "true",
            "GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED": "true",
            "GF_SECURITY_DISABLE_GRAVATAR": "true",
        },
        "volumes": [
            "./grafana:/etc/keelwatch/grafana:ro,z",
            f"{VOLUMES[GRAFANA]}:/var/lib/grafana",
        ],
        "ports": [f"{settings.addresses.grafana}:3000"],
        "healthcheck": _answers(3000, "/api/health"),
    }
