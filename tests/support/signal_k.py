"""Signal K's server, as a peer. It binds every address and calls out, so it is kept off all
networks: it starts only in a namespace that has nothing but loopback."""

import asyncio
import json
import os
import socket
import subprocess
from contextlib import asynccontextmanager
from pathlib import Path

from keelwatch_runtime.supervisor import end_with_parent
from tests.support.peers import child
from tests.support.system import PATIENCE_S

VARIABLE = "KEELWATCH_SIGNAL_K"  # the folder in which `npm install signalk-server@2.23.0` was run
OFF_THE_NETWORK = ("unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh")
_PATH = "environment.depth.belowTransducer"
_STREAM_PORT = 8375


@asynccontextmanager
async def depth_alarm(folder, nmea_port, limit_m):
    """Reads NMEA from the port. Yields a stream with a line for each change of notification."""
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "Signal K must have no network"
    folder.mkdir()
    options = {"type": "tcp", "host": "127.0.0.1", "port": nmea_port, "validateChecksum": True}
    feed = {"type": "providers/simple", "options": {"type": "NMEA0183", "subOptions": options}}
    settings = {"mdns": False, "pipedProviders": [{"id": "sounder", "pipeElements": [feed]}]}
    zones = {"path": _PATH, "value": {"zones": [{"lower": limit_m, "state": "alarm"}]}}
    deltas = [{"context": "vessels.self", "updates": [{"meta": [zones]}]}]
    (folder / "settings.json").write_text(json.dumps(settings))
    (folder / "baseDeltas.json").write_text(json.dumps(deltas))
    program = Path(os.environ[VARIABLE]) / "node_modules/signalk-server/bin/signalk-server"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with child("node", program, "-c", folder, preexec_fn=end_with_parent, **quiet):
        reader, writer = await _connected()
        wanted = {"path": f"notifications.{_PATH}", "policy": "instant"}
        writer.write(
            json.dumps({"context": "vessels.self", "subscribe": [wanted]}).encode() + b"\n"
        )
        await reader.readline()  # its greeting
        try:
            yield reader
        finally:
            writer.close()


async def _connected():
    async with asyncio.timeout(PATIENCE_S):
        while True:
            try:
                return await asyncio.open_connection("127.0.0.1", _STREAM_PORT)
            except OSError:
                await asyncio.sleep(0.2)
