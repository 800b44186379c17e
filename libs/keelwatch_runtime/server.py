"""A ship's NATS server: its configuration, and the embedded one that `keelwatch up` runs."""

import http.client
import json
import os
import random
import re
import secrets
import shutil
import socket
import subprocess
import sysconfig
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from keelwatch.errors import InputError
from keelwatch_runtime.data_folder import write_private
from keelwatch_runtime.permissions import service_permissions
from keelwatch_runtime.service import Service

# The store is filed by account, so this name is the same whether or not the ship is in a fleet.
SHIP_ACCOUNT = "SHIP"
STORE_BYTES = 2 << 30
ROOM_TO_RESUME_BYTES = 4 << 20
_OLDEST_VERSION = (2, 15)
_START_TIMEOUT_S = 30.0
_PORTS = range(20_000, 32_000)
_OWNER = "keelwatch"


def new_password() -> str:
    return secrets.token_hex(24)


def server_settings(
    listen: str, monitor: str, store: Path, users: Iterable[dict[str, Any]]
) -> dict[str, Any]:
    return {
        "listen": listen,
        "http": monitor,
        "jetstream": {
            "store_dir": str(store),
            # By default the server may hold what it has confirmed in memory for two minutes.
            "sync_interval": "always",
            # By default a share of what is free, so a start on a full disk would refuse all writes.
            "max_file_store": STORE_BYTES,
        },
        "accounts": {SHIP_ACCOUNT: {"jetstream": "enabled", "users": list(users)}},
    }


def service_user(service: Service, password: str) -> dict[str, Any]:
    permissions = service_permissions(service.ship.id, service.name, service.access)
    return {"user": service.name, "password": password, "permissions": permissions}


def config_text(settings: dict[str, Any]) -> str:
    return json.dumps(settings, indent=2, ensure_ascii=False) + "\n"


def find_server() -> str:
    """A recent nats-server on PATH, or else the one installed with Keelwatch."""
    bundled = shutil.which("nats-server", path=sysconfig.get_path("scripts"))
    on_path = shutil.which("nats-server")
    if on_path and on_path != bundled:
        said = subprocess.run([on_path, "--version"], capture_output=True, text=True).stdout
        version = re.search(r"(\d+)\.(\d+)", said)
        if version and (int(version[1]), int(version[2])) >= _OLDEST_VERSION:
            return on_path
    if bundled is None:
        raise InputError("no nats-server 2.15 or later was found. Install one, or give --nats URL.")
    return bundled


def _free_ports() -> Iterator[int]:
    """None that the system hands out, lest a connection take it while the server restarts."""
    for port in random.sample(_PORTS, len(_PORTS)):
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            continue
        yield port


class LocalServer:
    """Listens on a free loopback port, with passwords made afresh at each start.

    Whoever has `url` may do anything. Each of `services` may do what its `access` says.
    """

    def __init__(self, folder: Path, services: Iterable[Service] = ()) -> None:
        self._folder, self._program = folder, find_server()
        self._users = {each.name: service_user(each, new_password()) for each in services}
        self._users[_OWNER] = {"user": _OWNER, "password": new_password()}
        self._port, self._monitor_port = islice(_free_ports(), 2)
        self.url = self.url_of(_OWNER)
        self._log_file = folder / "nats.log"

    def url_of(self, user: str) -> str:
        return f"nats://{user}:{self._users[user]['password']}@127.0.0.1:{self._port}"

    def settings(self) -> dict[str, Any]:
        listen, monitor = f"127.0.0.1:{self._port}", f"127.0.0.1:{self._monitor_port}"
        return server_settings(listen, monitor, self._folder, self._users.values()) | {
            "log_file": str(self._log_file),
            "logfile_size_limit": 5_000_000,
            "logfile_max_num": 2,
        }

    def command(self) -> list[str]:
        path = self._folder / "nats.conf"
        write_private(path, config_text(self.settings()))
        return [self._program, "--config", str(path)]

    def wait_until_ready(self, is_alive: Callable[[], bool]) -> None:
        deadline_s = time.monotonic() + _START_TIMEOUT_S
        while is_alive() and time.monotonic() < deadline_s:
            try:
                socket.create_connection(("127.0.0.1", self._port), timeout=1).close()
            except OSError:
                time.sleep(0.02)
            else:
                return
        raise InputError(f"nats-server did not start. See {self._log_file}.")

    def needs_restart(self) -> bool:
        """After one failed write, a stream stores nothing more until the server restarts."""
        try:
            if shutil.disk_usage(self._folder).free < ROOM_TO_RESUME_BYTES:
                return False
            with closing(http.client.HTTPConnection("127.0.0.1", self._monitor_port, 1)) as link:
                link.request("GET", "/healthz")
                return link.getresponse().status >= http.client.INTERNAL_SERVER_ERROR
        except (OSError, http.client.HTTPException):
            return False


def become(command: list[str]) -> int:
    """Replace this process with another program."""
    os.execv(command[0], command)
