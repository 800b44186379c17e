"""The Modbus drivers: their settings, and how each connects."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Literal, Self, TypeVar

from pydantic import Field, model_validator
from pymodbus import FramerType
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient

from keelwatch.instruments.registers import Block, Point, merge_requests
from keelwatch.settings import Positive, repeated
from keelwatch_runtime.driver import Driver, Sink, SourceSettings
from keelwatch_services.sensor_ingest.driver_thread import NeverBlocks
from keelwatch_services.sensor_ingest.modbus_line import ModbusLine
from keelwatch_services.sensor_ingest.modbus_poller import Poller

_TCP_TIMEOUT_S, _RTU_THINKING_S = 0.8, 0.5
_BITS_PER_CHARACTER = 11
_FRAMING_CHARACTERS = 13  # a request, and a reply without its values
# Devices tell frames apart by this silence.
_SILENCE_CHARACTERS, _SHORTEST_SILENCE_S = 3.5, 0.00175


class _ModbusSettings(SourceSettings):
    points: tuple[Point, ...] = Field(min_length=1)
    unit_id: int = Field(default=1, ge=0, le=255)
    timeout_s: Positive | None = None
    pause_s: float = Field(default=0.0, ge=0, le=10)  # between a reply and the next request
    connect_pause_s: float = Field(default=0.0, ge=0, le=60)  # before the first request
    max_registers: int = Field(default=125, ge=2, le=125)  # in one request
    max_gap: int = Field(default=0, ge=0)  # unused registers that one request may read across

    @model_validator(mode="after")
    def _signals_are_distinct(self) -> Self:
        if twice := repeated([point.signal for point in self.points]):
            raise ValueError(f"two points give '{twice}'. Remove or rename one")
        return self

    def blocks(self) -> list[Block]:
        return merge_requests(self.points, self.unit_id, self.max_registers, self.max_gap)


class TcpSettings(_ModbusSettings):
    host: str
    port: int = Field(default=502, ge=1, le=65535)


class _SerialLineSettings(_ModbusSettings):
    baud: int = Field(default=9600, gt=0)

    @model_validator(mode="after")
    def _is_no_broadcast(self) -> Self:
        if any(block.unit_id == 0 for block in self.blocks()):
            raise ValueError("unit_id 0 is a broadcast, which nothing answers. Use 1 to 247")
        return self

    def timing_s(self) -> tuple[float, float]:
        """The time-out, and the pause between a reply and the next request."""
        character_s = _BITS_PER_CHARACTER / self.baud
        characters = _FRAMING_CHARACTERS + 2 * max(block.count for block in self.blocks())
        timeout_s = self.timeout_s or _RTU_THINKING_S + characters * character_s
        return timeout_s, max(self.pause_s, _SILENCE_CHARACTERS * character_s, _SHORTEST_SILENCE_S)


class RtuSettings(_SerialLineSettings):
    device: str
    parity: Literal["N", "E", "O"] = "N"
    stop_bits: Literal[1, 2] = 1
    local_echo: bool = False  # for two-wire adapters that hear themselves


class RtuTcpSettings(_SerialLineSettings):
    host: str
    port: int = Field(default=502, ge=1, le=65535)


S = TypeVar("S", bound=_ModbusSettings)


class _Modbus(Driver[S]):
    def signals(self) -> Sequence[str]:
        return [point.signal for point in self.settings.points]

    @abstractmethod
    def line(self) -> ModbusLine: ...

    async def run(self, sink: Sink) -> None:
        period_real_s = self.settings.period_s / self.clock.speed
        async with self.line() as line:
            await Poller(line, self.settings.blocks(), period_real_s, sink, self.tap).run()


class ModbusTcp(_Modbus[TcpSettings], NeverBlocks):
    settings_model = TcpSettings

    def line(self) -> ModbusLine:
        host, port = self.settings.host, self.settings.port
        timeout_s = self.settings.timeout_s or _TCP_TIMEOUT_S
        client = AsyncModbusTcpClient(
            host, port=port, timeout=timeout_s, retries=0, reconnect_delay=0
        )
        pauses_s = self.settings.pause_s, self.settings.connect_pause_s
        return ModbusLine(client, f"{host}:{port}", timeout_s, *pauses_s)


class ModbusRtu(_Modbus[RtuSettings], NeverBlocks):
    settings_model = RtuSettings

    def line(self) -> ModbusLine:
        settings = self.settings
        timeout_s, pause_s = settings.timing_s()
        client = AsyncModbusSerialClient(
            settings.device,
            baudrate=settings.baud,
            parity=settings.parity,
            stopbits=settings.stop_bits,
            handle_local_echo=settings.local_echo,
            timeout=timeout_s,
            retries=0,
            reconnect_delay=0,
        )
        return ModbusLine(client, settings.device, timeout_s, pause_s, settings.connect_pause_s)


class ModbusRtuTcp(_Modbus[RtuTcpSettings], NeverBlocks):
    """A serial line behind a converter that passes its bytes on unchanged."""

    settings_model = RtuTcpSettings

    def line(self) -> ModbusLine:
        host, port = self.settings.host, self.settings.port
        timeout_s, pause_s = self.settings.timing_s()
        client = AsyncModbusTcpClient(
            host, port=port, framer=FramerType.RTU, timeout=timeout_s, retries=0, reconnect_delay=0
        )
        place = f"{host}:{port}"
        return ModbusLine(client, place, timeout_s, pause_s, self.settings.connect_pause_s)
