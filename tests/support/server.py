"""A real nats-server alone, and a link to it that can lose what the server says."""

import asyncio
import os
import signal
import subprocess
from contextlib import asynccontextmanager, contextmanager, suppress
from urllib.parse import urlsplit

from keelwatch_fleet.ship_server import ShipServer
from keelwatch_runtime.bus import Bus
from tests.support.peers import child
from tests.support.system import PATIENCE_S


@contextmanager
def embedded_server(folder, *arguments, under=()):
    folder.mkdir(exist_ok=True)
    server = ShipServer(folder, *arguments)
    options = {"stderr": subprocess.DEVNULL, "start_new_session": True}
    with child(*under, *server.command(), **options) as process:
        try:
            server.wait_until_ready(lambda: process.poll() is None)
            yield server
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@asynccontextmanager
async def connected(url, ship_id="test-barge"):
    bus = await Bus.connect(url, ship_id, "test", PATIENCE_S)
    try:
        yield bus
    finally:
        await bus.close()


class LossyLink:
    """Passes everything on, but for the next `receipts_to_lose` of JetStream's confirmations."""

    def __init__(self, url):
        self.url, self._port, self.receipts_to_lose = url, urlsplit(url).port, 0

    @asynccontextmanager
    async def open(self):
        proxy = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.url = f"{self.url.rpartition(':')[0]}:{proxy.sockets[0].getsockname()[1]}"
        try:
            yield self
        finally:
            proxy.close()

    async def _serve(self, from_client, to_client):
        from_server, to_server = await asyncio.open_connection("127.0.0.1", self._port)

        async def forward():
            while data := await from_client.read(1 << 16):
                to_server.write(data)
            to_server.close()

        forwarding = asyncio.create_task(forward())
        with suppress(OSError):
            while line := await from_server.readline():
                has_body = line.startswith((b"MSG", b"HMSG"))
                body = await from_server.readexactly(int(line.split()[-1]) + 2) if has_body else b""
                if self.receipts_to_lose and body.startswith(b'{"stream"'):
                    self.receipts_to_lose -= 1
                else:
                    to_client.write(line + body)
        forwarding.cancel()
        to_client.close()
