"""The embedded NATS server."""

import json
import re
import secrets
import shutil
import socket
import subprocess
import sysconfig
import time
from collections.abc import Callable
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch_runtime.data_folder import write_private

_OLDEST_VERSION = (2, 11)
_START_TIMEOUT_S = 30.0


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
        raise InputError("no nats-server 2.11 or later was found. Install one, or give --nats URL.")
    return bundled


class EmbeddedServer:
    """Listens on a free loopback port, with a password made afresh at each start."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._program = folder, find_server()
        self._password = secrets.token_hex(24)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = int(free.getsockname()[1])
        self.url = f"nats://keelwatch:{self._password}@127.0.0.1:{self._port}"
        self._log_file = folder / "nats.log"

    def command(self) -> list[str]:
        settings = {
            "listen": f"127.0.0.1:{self._port}",
            "authorization": {"user": "keelwatch", "password": self._password},
            # By default the server may hold what it has confirmed in memory for two minutes.
            "jetstream": {"store_dir": str(self._folder), "sync_interval": "always"},
            "log_file": str(self._log_file),
            "logfile_size_limit": 5_000_000,
            "logfile_max_num": 2,
        }
        path = self._folder / "nats.conf"
        write_private(path, json.dumps(settings, indent=2, ensure_ascii=False))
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
