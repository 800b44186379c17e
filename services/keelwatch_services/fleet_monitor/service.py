"""fleet-monitor."""

import logging
import signal

from prometheus_client import CollectorRegistry, ProcessCollector, start_http_server

from keelwatch.errors import InputError
from keelwatch_fleet.hub.office import Login
from keelwatch_runtime.cancellation import cancel_on
from keelwatch_services.fleet_monitor.fleet import Fleet
from keelwatch_services.fleet_monitor.follower import follow
from keelwatch_services.fleet_monitor.metrics import FleetCollector

_log = logging.getLogger(__name__)


async def run_monitor(login: Login, host: str, port: int) -> None:
    """Serve the fleet's metrics, until cancelled or terminated. It stores nothing."""
    cancel_on(signal.SIGTERM)
    fleet, registry = Fleet(), CollectorRegistry()
    ProcessCollector(registry=registry)
    registry.register(FleetCollector(fleet))
    try:
        server, _ = start_http_server(port, host, registry)
    except OSError as error:
        raise InputError(
            f"cannot serve metrics on {host}:{port}: {error.strerror}. Choose another address."
        ) from error
    _log.info("started", extra={"metrics_url": f"http://{host}:{server.server_port}/metrics"})
    await follow(login, fleet)
