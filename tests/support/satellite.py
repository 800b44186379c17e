"""A satellite link on loopback: slow, far away, and cut at will."""

import asyncio
import math
import time
from contextlib import suppress

_SEGMENT_BYTES = 1400
_HEADER_BYTES = 52  # IPv4, and TCP with time stamps


class Satellite:
    """A TCP proxy. `wire_bytes` adds headers to each segment, and a bare ACK for each."""

    def __init__(self, far_port, round_trip_s=0.7, bits_per_s=128_000):
        self.far_port, self.round_trip_s, self.bits_per_s = far_port, round_trip_s, bits_per_s
        self.port = self.wire_bytes = self.connections = 0
        self.loses_answers = False  # whatever the far end sends, until the next cut
        self._server, self._calls = None, set()
        self._busy_until_s = [0.0, 0.0]  # each way

    async def __aenter__(self):
        await self.restore()
        return self

    async def __aexit__(self, *_):
        await self.cut()

    async def restore(self):
        self._server = await asyncio.start_server(self._call, "127.0.0.1", self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    async def cut(self):
        """Whatever is on its way is lost."""
        self._server.close()
        for call in self._calls:
            call.cancel()
        await asyncio.gather(*self._calls, return_exceptions=True)
        self._busy_until_s = [0.0, 0.0]

    async def _call(self, near_reader, near_writer):
        self._calls.add(asyncio.current_task())
        self.connections += 1
        self.wire_bytes += 3 * _HEADER_BYTES
        writers = [near_writer]
        try:
            with suppress(ExceptionGroup, OSError, asyncio.CancelledError):
                await asyncio.sleep(self.round_trip_s)  # TCP's own handshake
                far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self.far_port)
                writers.append(far_writer)
                async with asyncio.TaskGroup() as group:
                    for way, ends in enumerate(
                        [(near_reader, far_writer), (far_reader, near_writer)]
                    ):
                        in_flight = asyncio.Queue()
                        group.create_task(self._take(ends[0], in_flight, way))
                        group.create_task(self._give(ends[1], in_flight))
        finally:
            self._calls.discard(asyncio.current_task())
            for writer in writers:
                writer.transport.abort()

    async def _take(self, reader, in_flight, way):
        """Buffers without limit, as a satellite modem nearly does."""
        while True:
            data = await reader.read(_SEGMENT_BYTES)
            if data and way and self.loses_answers:
                continue
            sending_s = 8 * (len(data) + _HEADER_BYTES) / (self.bits_per_s or math.inf)
            self._busy_until_s[way] = max(self._busy_until_s[way], time.monotonic()) + sending_s
            in_flight.put_nowait((self._busy_until_s[way] + self.round_trip_s / 2, data))
            if not data:
                return

    async def _give(self, writer, in_flight):
        while True:
            due_s, data = await in_flight.get()
            await asyncio.sleep(due_s - time.monotonic())
            if not data:
                raise ConnectionResetError
            self.wire_bytes += len(data) + 2 * _HEADER_BYTES
            writer.write(data)
