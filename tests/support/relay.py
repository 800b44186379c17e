"""A process that passes bytes on to a NATS subject and does nothing else.

Arguments: the server, where they come from (a loopback port or a subject), and where they go.
"""

import asyncio
import sys

import nats


async def relay(url, origin, subject):
    client = await nats.connect(url)
    if origin.isdigit():
        reader, _writer = await asyncio.open_connection("127.0.0.1", int(origin))
        while line := await reader.readline():
            await client.publish(subject, line)
    else:

        async def forward(message):
            await client.publish(subject, message.data)

        await client.subscribe(origin, cb=forward)
        await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(relay(*sys.argv[1:]))
