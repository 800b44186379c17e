"""A real `keelwatch demo`, for the address of its page."""

import asyncio
import os
from contextlib import asynccontextmanager

from keelwatch_runtime.supervisor import end_with_parent
from tests.support import cli
from tests.support.peers import free_port


@asynccontextmanager
async def demo(scenario, speed, services=()):
    address = f"127.0.0.1:{free_port()}"
    env = {"KEELWATCH_BRIDGE_ADDRESS": address, "PYTHONUNBUFFERED": "1"}
    env |= {"KEELWATCH_SERVICES": ",".join(services)} if services else {}
    process = await asyncio.create_subprocess_exec(
        *(*cli.COMMAND, "demo", scenario, "--speed", str(speed)),
        env=os.environ | env,
        stdout=asyncio.subprocess.PIPE,
        preexec_fn=end_with_parent,
    )
    try:
        await process.stdout.readuntil(b"Bridge page:")
        draining = asyncio.create_task(process.stdout.read())
        yield f"http://{address}/"
        draining.cancel()
    finally:
        process.terminate()
        await process.wait()
