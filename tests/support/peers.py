"""Instruments for tests to talk to. All listen on loopback or on a serial pair of their own."""

import asyncio
import os
import socket
import struct
import subprocess
import time
from contextlib import asynccontextmanager, contextmanager, suppress
from itertools import cycle
from pathlib import Path
from random import Random

import pytest

from tests.support.needs import program

# Each worker has its own, and all lie below those that the system gives to outgoing connections.
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw8").removeprefix("gw")) % 9
_PORTS = cycle(Random().sample(range(11_000 + 1000 * _WORKER, 12_000 + 1000 * _WORKER), 1000))


def free_port(kind=socket.SOCK_STREAM):
    while True:
        with socket.socket(socket.AF_INET, kind) as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port := next(_PORTS)))
            return port


def words(*values):
    """Floats as big-endian registers."""
    return list(struct.unpack(f">{2 * len(values)}H", struct.pack(f">{len(values)}f", *values)))


@contextmanager
def child(*command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def serial_pair(folder):
    ends = folder / "ours", folder / "theirs"
    with child(program("socat"), *(f"pty,raw,echo=0,link={end}" for end in ends)):
        deadline_s = time.monotonic() + 30
        while not all(end.exists() for end in ends) and time.monotonic() < deadline_s:
            time.sleep(0.01)
        yield ends


@contextmanager
def libmodbus_server(folder, *place):
    """Yields a function that sets holding registers from 0. `place`: tcp PORT, or rtu DEVICE."""
    if not Path("/usr/include/modbus/modbus.h").exists():
        pytest.skip("needs libmodbus-dev: see .ci/packages")
    server, values = folder / "libmodbus-server", folder / "registers"
    code = Path(__file__).with_name("libmodbus_server.c")
    subprocess.run([program("gcc"), code, "-o", server, "-lmodbus"], check=True)

    def serve(registers):
        draft = values.with_suffix(".new")
        draft.write_bytes(struct.pack(f"={len(registers)}H", *registers))
        draft.replace(values)

    serve([])
    with child(server, *place, values, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"ready\n"
        yield serve


class FaultyDevice:
    """A Modbus device, written from the protocol's specification, that misbehaves on request."""

    def __init__(self, units):
        self.units = units  # unit id: registers, which also serve as its bits
        self.requests = []  # time, unit, function, address, count
        self.delays_s = []  # for the next replies
        self.short_at = None  # the address whose replies lack a register
        self.numbers_replies = True  # on TCP; some converters send 0 for every transaction
        self.writers = []

    async def _reply(self, unit, request):
        function, address, count = struct.unpack(">BHH", request)
        self.requests.append((time.monotonic(), unit, function, address, count))
        if unit not in self.units:
            return None
        if self.delays_s:
            await asyncio.sleep(self.delays_s.pop(0))
        values = self.units[unit][address : address + count]
        if len(values) < count:
            return bytes([function | 0x80, 2])
        if function in (1, 2):
            data = sum(bool(v) << n for n, v in enumerate(values)).to_bytes(
                -(-count // 8), "little"
            )
        else:
            values = values[:-1] if address == self.short_at and count > 1 else values
            data = struct.pack(f">{len(values)}H", *values)
        return bytes([function, len(data)]) + data

    @asynccontextmanager
    async def on_tcp(self, port):
        async def talk(reader, writer):
            self.writers.append(writer)
            try:
                while frame := await reader.readexactly(12):
                    if reply := await self._reply(frame[6], frame[7:]):
                        length = struct.pack(">H", len(reply) + 1)
                        head = frame[:4] if self.numbers_replies else bytes(4)
                        writer.write(head + length + frame[6:7] + reply)
            except (asyncio.IncompleteReadError, ConnectionError):
                writer.close()

        server = await asyncio.start_server(talk, "127.0.0.1", port)
        try:
            yield self
        finally:
            server.close()
            for writer in self.writers:
                writer.close()

    @asynccontextmanager
    async def on_serial(self, device):
        from serial_asyncio_fast import open_serial_connection

        reader, writer = await open_serial_connection(url=str(device))

        async def talk():
            while frame := await reader.readexactly(8):
                if reply := await self._reply(frame[0], frame[1:6]):
                    writer.write(frame[:1] + reply + _crc(frame[:1] + reply))

        task = asyncio.create_task(talk())
        try:
            yield self
        finally:
            task.cancel()
            writer.close()


def _crc(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc.to_bytes(2, "little")
