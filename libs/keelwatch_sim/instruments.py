"""A scenario's instruments: a real Modbus TCP server and an NMEA feed."""

import asyncio
import logging
import math
import re
import struct
import tomllib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from keelwatch.errors import InputError
from keelwatch.instruments.registers import Point
from keelwatch.instruments.signals import parse_signal
from keelwatch_runtime.clock import Clock
from keelwatch_sim.scenario import Scenario

_MODBUS_PORT, _NMEA_PORT = 5020, 10110  # as the demo ships have them
_NO_VALUE = 0x8000
_MOST_UNSENT_BYTES = 1 << 16
_LONGEST_RUN_REAL_S = 0.25


class Instruments:
    """Serves the holding registers that the ship's sensors.toml names."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._file = scenario.ship.folder / "sensors.toml"
        sources = tomllib.loads(self._file.read_text())["sources"]
        self._points = [Point(**point) for source in sources for point in source.get("points", ())]
        self._words: list[int] | None = None
        self._listeners: set[asyncio.StreamWriter] = set()

    @asynccontextmanager
    async def serving(self, host: str | None = None) -> AsyncIterator[None]:
        """Listen on the usual ports of `host`. With none, listen on free loopback ports, and
        write them into sensors.toml as an installer would."""
        modbus_port, nmea_port = (_MODBUS_PORT, _NMEA_PORT) if host else (0, 0)
        address = host or "127.0.0.1"
        count = max((point.address + point.size for point in self._points), default=1)
        registers = SimData(0, count=count, datatype=DataType.REGISTERS)
        logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # or a closed line dumps frames
        modbus = ModbusTcpServer(
            SimDevice(1, registers, action=self._fill), address=(address, modbus_port)
        )
        try:
            await modbus.serve_forever(background=True)
            nmea = await asyncio.start_server(
                lambda _, writer: self._listeners.add(writer), address, nmea_port
            )
        except (OSError, RuntimeError) as error:  # pymodbus raises the latter
            raise InputError(
                f"cannot listen on {address}, ports {modbus_port} and {nmea_port}. "
                "Check the address, and stop whatever uses them."
            ) from error
        if not host:
            self._write_ports({_MODBUS_PORT: modbus.transport, _NMEA_PORT: nmea})
        try:
            yield
        finally:
            nmea.close()
            for listener in self._listeners:
                listener.close()
            await modbus.shutdown()  # type: ignore[no-untyped-call]

    def _write_ports(self, servers: dict[int, Any]) -> None:
        text = self._file.read_text()
        for usual, server in servers.items():
            port = server.sockets[0].getsockname()[1]
            text = re.sub(rf"(?m)^port = {usual}$", f"port = {port}", text)
        self._file.write_text(text)

    async def play(self, clock: Clock, started: asyncio.Event, ended: asyncio.Event) -> None:
        """Run for ever. The instruments speak at once, and the scenario waits for `started`."""
        scenario = self._scenario
        due_s = slept_s = clock.monotonic_s()
        while True:
            if started.is_set():
                scenario.time_s += scenario.step_s
                scenario.advance()
                if scenario.time_s >= scenario.duration_s:
                    ended.set()
            self._words = None
            # A long step on a slow clock must not make the instruments fall silent.
            parts = math.ceil(scenario.step_s / clock.speed)
            for _ in range(parts):
                self._send(b"".join(scenario.sentences()))
                due_s += scenario.step_s / parts
                # On a busy computer it catches up before the next poll, or flows would seem slow.
                now_s = clock.monotonic_s()
                if due_s > now_s or now_s - slept_s > _LONGEST_RUN_REAL_S * clock.speed:
                    await clock.sleep(max(due_s - now_s, 0))
                    slept_s = clock.monotonic_s()

    def _send(self, data: bytes) -> None:
        for listener in list(self._listeners):
            if (
                listener.is_closing()
                or listener.transport.get_write_buffer_size() > _MOST_UNSENT_BYTES
            ):
                self._listeners.discard(listener)
                listener.close()
            else:
                listener.write(data)

    async def _fill(
        self, _code: int, _start: int, _address: int, _count: int, registers: list[int], _: Any
    ) -> None:
        if self._words is None:
            values, self._words = self._scenario.gauges(), list(registers)
            for point in self._points:
                words = _encode(point, values.get(point.signal))
                self._words[point.address : point.address + point.size] = words
        registers[:] = self._words


def _encode(point: Point, value: float | None) -> tuple[int, ...]:
    if value is None:
        return (0x7FC0, 0) if point.type == "float32" else (_NO_VALUE,)
    zero, size = parse_signal(point.signal).conversion(point.unit)
    raw = (value / size + zero - point.offset) / point.scale
    if point.type == "float32":
        return struct.unpack(">2H", struct.pack(">f", raw))
    return (max(round(raw), 0) if point.type == "uint16" else round(raw) & 0xFFFF,)
