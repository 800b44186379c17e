import subprocess
import sys

import pytest

from keelwatch_runtime.probe import is_healthy
from tests.support.peers import child, free_port
from tests.support.server import embedded_server
from tests.support.ships import barge
from tests.support.system import PATIENCE_S, until

SERVICE = """
import asyncio, pathlib, sys, time
from keelwatch.ship import load_ship
from keelwatch_runtime import process
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Service

folder, url, port = pathlib.Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])

class Moody(Service):
    async def start(self):
        self.every(0.1, self.work)

    async def work(self):
        self.problems = {path.name: "unwell" for path in folder.glob("unwell")}
        if (folder / "blocks").exists():
            time.sleep(600)
        if (folder / "waits").exists():
            await asyncio.sleep(600)

process.STUCK_REAL_S = 4
process.run_service(Moody("moody", load_ship(folder), Clock()), url, metrics_port=port)
"""


@pytest.mark.parametrize("how", ["blocks", "waits"])
async def test_the_probe_follows_a_services_health_and_a_stuck_one_ends_itself(tmp_path, how):
    folder, port = barge(tmp_path / "ship").folder, free_port()
    assert not is_healthy(port)
    with (
        embedded_server(tmp_path / "data") as server,
        child(
            sys.executable, "-c", SERVICE, folder, server.url, port, stderr=subprocess.PIPE
        ) as service,
    ):
        await until(lambda: is_healthy(port))
        (folder / "unwell").touch()
        await until(lambda: not is_healthy(port))
        (folder / how).touch()
        assert service.wait(PATIENCE_S) == 1
        assert b"Timeout" in service.stderr.read()
