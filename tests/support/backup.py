"""What a backup of a running ship gives back on a new server."""

import io

from keelwatch_runtime import snapshots
from keelwatch_runtime.bus import Bus
from tests.support.server import embedded_server
from tests.support.system import PATIENCE_S


async def through_a_backup(bus, document, folder):
    with embedded_server(folder) as server:
        async with await Bus.connect(server.url, bus.ship_id, "test", PATIENCE_S) as restored:
            for name in await snapshots.stream_names(bus):
                described = await snapshots.snapshot(bus, name, copy := io.BytesIO())
                await snapshots.restore(restored, described, io.BytesIO(copy.getvalue()))
            return await restored.load(document)
