"""Running one service as a process."""

import asyncio
import faulthandler
import gc
import logging
import signal
import socket
from contextlib import suppress

from prometheus_client import CollectorRegistry, ProcessCollector, start_http_server

from keelwatch.errors import InputError
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.cancellation import cancel_on
from keelwatch_runtime.logs import log_as
from keelwatch_runtime.metrics import DomainMetrics
from keelwatch_runtime.service import Service

_log = logging.getLogger(__name__)
STUCK_REAL_S = 60.0


def run_service(
    service: Service, nats_url: str, metrics_host: str = "127.0.0.1", metrics_port: int = 0
) -> int:
    """Run until SIGTERM or SIGINT. Returns the exit status."""
    log_as(service.name)
    try:
        with suppress(asyncio.CancelledError):
            asyncio.run(_serve(service, nats_url, metrics_host, metrics_port))
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - the supervisor restarts it
        _log.exception("failed")
        return 1
    _log.info("stopped")
    return 0


async def _serve(service: Service, nats_url: str, metrics_host: str, metrics_port: int) -> None:
    cancel_on(signal.SIGTERM, signal.SIGINT)
    registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    try:
        server, _ = start_http_server(metrics_port, metrics_host, registry)
    except OSError as error:
        raise InputError(
            f"cannot serve metrics on {metrics_host}:{metrics_port}: {error.strerror}. "
            "Choose another address."
        ) from error
    host = socket.gethostname() if metrics_host == "0.0.0.0" else metrics_host
    metrics_url = f"http://{host}:{server.server_port}/metrics"
    service.bus = await Bus.connect(nats_url, service.ship.id, service.name, timeout_s=None)
    registry.register(service)
    published = DomainMetrics(service.ship, service.clock, service.problems)
    service.bus.on_publish = published.note
    registry.register(published)
    gc.freeze()  # a full collection of all that was imported would delay an alarm
    _log.info("started", extra={"metrics_url": metrics_url})
    watchdog = asyncio.create_task(_end_if_stuck(service))
    try:
        await service.run(service.bus, metrics_url)
    finally:
        watchdog.cancel()
        await service.bus.close()


async def _end_if_stuck(service: Service) -> None:
    """Nothing restarts a service that hangs, so it ends itself, and logs where it was.

    The timer is outside Python, and so runs even when the event loop does not.
    """
    try:
        while True:
            if (left_s := STUCK_REAL_S - (service.silent_real_s or 0)) > 1:
                faulthandler.dump_traceback_later(left_s, file=2, exit=True)
            await asyncio.sleep(STUCK_REAL_S / 6)
    finally:
        faulthandler.cancel_dump_traceback_later()
