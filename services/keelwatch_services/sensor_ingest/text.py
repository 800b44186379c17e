"""The drivers for gauging systems that send lines of delimited text: serial, TCP and file."""

import asyncio
import termios
import time
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import Literal, TypeVar

from pydantic import Field

from keelwatch.instruments.nmea_framing import LineSplitter
from keelwatch.instruments.text_layout import TextLayout
from keelwatch.instruments.text_lines import LONGEST_LINE_BYTES, Line, LineReader
from keelwatch.ship import Ship
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.driver import Driver, Sink, SourceSettings, takes_feeds
from keelwatch_runtime.ports import Streams, open_serial, open_tcp
from keelwatch_services.sensor_ingest.driver_thread import NeverBlocks
from keelwatch_services.sensor_ingest.text_file import FileFollower

_CHUNK_BYTES = 4096
# In real seconds.
_SHORTEST_SILENCE_S = 3.0  # after which a link is opened afresh
_LONGEST_PAUSE_S = 0.5  # within a line
_BETWEEN_LOOKS_S = 0.05


class _TextSettings(TextLayout, SourceSettings):
    pass


class TextSerialSettings(_TextSettings):
    device: str
    baud: int = Field(default=9600, gt=0)
    data_bits: Literal[7, 8] = 8
    parity: Literal["N", "E", "O"] = "N"
    stop_bits: Literal[1, 2] = 1


class TextTcpSettings(_TextSettings):
    host: str
    port: int = Field(ge=1, le=65535)


class TextFileSettings(_TextSettings):
    path: str


S = TypeVar("S", bound=_TextSettings)


class _Text(Driver[S]):
    def __init__(self, settings: S, ship: Ship, clock: Clock) -> None:
        super().__init__(settings, ship, clock)
        self._reader = LineReader(settings)  # its header outlasts a connection

    def signals(self) -> Sequence[str]:
        return self.settings.signals()

    async def _report(self, lines: Iterable[Line], sink: Sink) -> None:
        unreported: dict[str, Reading] = {}
        for line in lines:
            if line.unread:
                _pass_over(sink, line.unread)
            elif self._reader.is_repeat(line):
                sink.explain([cell.signal for cell in line.cells], "its lines repeat an old time")
                continue
            readings = {
                cell.signal: Reading(signal=cell.signal, value=cell.value, problem=cell.problem)
                for cell in line.cells
            }
            if self.tap:
                for cell in line.cells:
                    self.tap(cell.signal, cell.text)
            # A later value must not hide an earlier one, which may be a peak.
            if unreported.keys() & readings:
                await sink.report(list(unreported.values()))
                unreported = {}
            unreported |= readings
        if unreported:
            await sink.report(list(unreported.values()))


class _Stream(_Text[S]):
    @abstractmethod
    async def _open(self) -> tuple[str, Streams]:
        """The place's name, and its streams."""

    async def run(self, sink: Sink) -> None:
        place, (stream, writer) = await self._open()
        splitter, is_first, is_broken = LineSplitter(LONGEST_LINE_BYTES), True, False
        may_lack_start = not self.settings.whole_lines
        with closing(writer):
            while True:
                waiting_s = time.monotonic()
                data = await self._receive(stream, place, splitter, sink)
                if time.monotonic() - waiting_s > _LONGEST_PAUSE_S:
                    # After a silence a line starts, so what came before it was cut short.
                    is_broken |= splitter.is_within_line
                    may_lack_start &= not is_first
                if is_first and data[:1] in b"\r\n":
                    may_lack_start = False
                is_first, lines = False, []
                for text in splitter.feed(data):
                    try:
                        if is_broken:
                            raise ValueError("a line broke off")
                        lines.append(self._reader.read(text, may_lack_start))
                    except ValueError as error:
                        sink.reject(str(error))
                    # What follows a piece of an endless line is no start of one.
                    is_broken, may_lack_start = len(text) > LONGEST_LINE_BYTES, False
                await self._report(lines, sink)
                await asyncio.sleep(0)  # a busy source must not starve the rest

    async def _receive(
        self, stream: asyncio.StreamReader, place: str, splitter: LineSplitter, sink: Sink
    ) -> bytes:
        try:
            async with asyncio.timeout(max(self.settings.valid_for_s, _SHORTEST_SILENCE_S)):
                if data := await stream.read(_CHUNK_BYTES):
                    return data
            fault = f"{place} closed the connection"
        except TimeoutError:
            fault = f"nothing comes from {place}"
        if splitter.is_within_line:
            sink.reject(fault := f"{fault}, and its last line has no line end")
        raise ConnectionError(fault)


class TextSerial(_Stream[TextSerialSettings], NeverBlocks):
    settings_model = TextSerialSettings

    async def _open(self) -> tuple[str, Streams]:
        settings = self.settings
        reader, writer = await open_serial(settings.device, settings.baud)
        framing = {
            "bytesize": settings.data_bits,
            "parity": settings.parity,
            "stopbits": settings.stop_bits,
        }
        try:
            writer.get_extra_info("serial").apply_settings(framing)
        except (OSError, ValueError, termios.error) as error:
            writer.close()
            raise ConnectionError(f"{settings.device} refuses its data bits or parity") from error
        return settings.device, (reader, writer)


class TextTcp(_Stream[TextTcpSettings], NeverBlocks):
    settings_model = TextTcpSettings

    async def _open(self) -> tuple[str, Streams]:
        host, port = self.settings.host, self.settings.port
        return f"{host}:{port}", await open_tcp(host, port)


class TextFile(_Text[TextFileSettings]):
    """It runs in a thread of its own, since a shared disk can block."""

    settings_model = TextFileSettings

    async def run(self, sink: Sink) -> None:
        path = self.ship.path(self.settings.path)
        valid_for_s = self.clock.patience_s(self.settings.valid_for_s)
        follower = FileFollower(
            path,
            self._reader,
            self.settings.whole_lines,
            valid_for_s,
            sink.reject,
            partial(_pass_over, sink),
        )
        while True:
            try:
                lines = follower.look(self.clock.monotonic_s)
            except OSError as error:  # perhaps only for a moment, while it is rotated
                sink.explain(self.signals(), f"cannot read {path.name}: {error.strerror}")
            else:
                await self._report(lines, sink)
                if follower.is_idle(self.clock.monotonic_s()):
                    sink.explain(self.signals(), f"nothing new is written to {path.name}")
            await asyncio.sleep(_BETWEEN_LOOKS_S)


def _pass_over(sink: Sink, name: str) -> None:
    if takes_feeds(sink):
        sink.pass_over(name)
