"""Prometheus's files for a Keelwatch whose services take any free port."""

import asyncio
import json
import logging
import signal
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from keelwatch.errors import InputError
from keelwatch_cli.deployment import FILES
from keelwatch_contracts.health import HEARTBEATS, Heartbeat
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.cancellation import cancel_on
from keelwatch_runtime.data_folder import Running

_NOWHERE = "127.0.0.1:0"  # nothing can listen there, so the service counts as down
_LOOK_REAL_S = 0.5


class Targets:
    """Every service that should run is listed, so that a dead one is down rather than gone."""

    def __init__(self, running: Running) -> None:
        self._ship_id = running.ship_id
        self._addresses = dict.fromkeys(running.services, _NOWHERE)

    def hear(self, beat: Heartbeat) -> None:
        address = urlsplit(beat.metrics_url).netloc
        for name, known in self._addresses.items():
            if known == address:  # it may have been a dead service's port
                self._addresses[name] = _NOWHERE
        self._addresses[beat.service] = address

    def text(self) -> str:
        """`instance` is fixed, so that a series goes on when its port changes."""
        groups = [
            {"targets": [to], "labels": {"ship": self._ship_id, "service": name, "instance": name}}
            for name, to in self._addresses.items()
        ]
        return json.dumps(groups, indent=1) + "\n"


def write_configuration(folder: Path) -> Path:
    """The rules are ours, and are renewed. A prometheus.yml that is there is the user's."""
    ours, config = FILES / "prometheus", folder / "prometheus.yml"
    for rules in sorted(ours.glob("rules/*.yml")):
        _write(folder / "rules" / rules.name, rules.read_text(encoding="utf-8"))
    if not config.exists():
        _write(config, (ours / "host.yml").read_text(encoding="utf-8"))
    return config


async def follow(folder: Path, running: Running, find: Callable[[], Running]) -> None:
    """Until a signal. `find` gives the Keelwatch that runs now, which may have been restarted."""
    logging.disable(logging.WARNING)
    cancel_on(signal.SIGINT, signal.SIGTERM)
    with suppress(asyncio.CancelledError):
        while True:
            with suppress(BusError):
                await _follow_one(folder / "targets.json", running, find)
            await asyncio.sleep(_LOOK_REAL_S)
            running = _found(find) or running


async def _follow_one(path: Path, running: Running, find: Callable[[], Running]) -> None:
    targets = Targets(running)
    if _found(find) != running:  # stopped, and its ports may go to other programs
        _write(path, targets.text())
        return
    async with await Bus.connect(running.nats_url, running.ship_id, "targets") as bus:
        await bus.subscribe(HEARTBEATS, targets.hear)
        await asyncio.sleep(2 * _LOOK_REAL_S)  # for a heartbeat from each
        while _found(find) == running and not bus.client.is_closed:
            await asyncio.sleep(_LOOK_REAL_S)
            _write(path, targets.text())


def _found(find: Callable[[], Running]) -> Running | None:
    with suppress(InputError):
        return find()
    return None


def _write(path: Path, text: str) -> None:
    """Whole or not at all, and only if it differs, since Prometheus is watching."""
    draft = path.with_name(f"{path.name}.new")
    try:
        if not path.exists() or path.read_bytes() != text.encode():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(text.encode())
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a folder that you may write.") from error
