"""The NMEA 0183 drivers: serial, TCP, UDP and the replay of a recording."""

import asyncio
import socket
from abc import abstractmethod
from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing, closing
from ipaddress import IPv4Address
from typing import TypeVar

from pydantic import Field

from keelwatch.errors import InputError
from keelwatch.instruments.nmea_framing import LineSplitter, parse_sentence, read_recording
from keelwatch.instruments.nmea_sentences import Decoder
from keelwatch.instruments.sentence_rate import MAX_SENTENCES_PER_S, SentenceRate
from keelwatch.settings import Positive
from keelwatch.ship import Ship
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.driver import Driver, Sink, SourceSettings
from keelwatch_runtime.ports import open_serial, open_tcp

_CHUNK_BYTES = 4096
_SHORTEST_SILENCE_S = 3.0  # after which a link is opened afresh
_LONGEST_REPLAYED_GAP_S = 60.0
_FLOOD = f"more than {MAX_SENTENCES_PER_S} sentences a second. Filter the feed, or look for a loop"
# A flood is read no faster than this, which is enough to see that it goes on.
_FLOOD_READ_PER_S = 4 * MAX_SENTENCES_PER_S
_DATAGRAM_HEADER = b"UdPbC\0"  # of IEC 61162-450


class _NmeaSettings(SourceSettings):
    expect: tuple[str, ...] = ()
    transducers: dict[str, str] = Field(default_factory=dict)  # XDR name: signal
    require_checksum: bool = True


class SerialSettings(_NmeaSettings):
    device: str
    baud: int = Field(default=4800, gt=0)


class TcpSettings(_NmeaSettings):
    host: str
    port: int = Field(default=10110, ge=1, le=65535)


class UdpSettings(_NmeaSettings):
    host: str = "127.0.0.1"  # the address to listen on
    port: int = Field(default=10110, ge=1, le=65535)
    multicast: IPv4Address | None = None


class ReplaySettings(_NmeaSettings):
    path: str
    speed: Positive = 1.0
    lines_per_s: Positive = 10.0  # for a recording with no times in it
    loop: bool = False


S = TypeVar("S", bound=_NmeaSettings)


class _Nmea(Driver[S]):
    _is_live = True

    def signals(self) -> Sequence[str]:
        return [*self.settings.expect, *self.settings.transducers.values()]

    @abstractmethod
    def lines(self) -> AsyncGenerator[list[bytes]]:
        """Lines, in the batches in which they arrive."""

    async def run(self, sink: Sink) -> None:
        decoder, rate = Decoder(self.settings.transducers), SentenceRate()
        async with aclosing(self.lines()) as batches:
            async for batch in batches:
                if not self._is_live or rate.admits(len(batch), self.clock.monotonic_s()):
                    await self._decode(batch, decoder, sink)
                    await asyncio.sleep(0)  # a busy source must not starve the rest
                else:
                    sink.reject(_FLOOD)
                    whole_tens = len(batch) // 10 * 10  # no timer is short enough for a few lines
                    await self.clock.sleep(whole_tens / _FLOOD_READ_PER_S)

    async def _decode(self, batch: list[bytes], decoder: Decoder, sink: Sink) -> None:
        unreported: dict[str, float] = {}
        for line in batch:
            try:
                sentence = parse_sentence(line, self.settings.require_checksum)
            except ValueError as error:
                sink.reject(str(error))
                continue
            decoded = decoder.decode(sentence)
            for reason in decoded.rejected:
                sink.reject(reason)
            if self.tap:
                for signal in decoded.values:
                    self.tap(signal, line.decode().strip())
            # A later value must not hide an earlier one, which may be a peak.
            if unreported.keys() & decoded.values:
                await sink.report(_readings(unreported))
                unreported = {}
            unreported |= decoded.values
        if unreported:
            await sink.report(_readings(unreported))

    async def _lines_from(
        self, reader: asyncio.StreamReader, place: str
    ) -> AsyncGenerator[list[bytes]]:
        """Ends in an error when the other side falls silent, so that the link is opened afresh."""
        splitter = LineSplitter()
        while True:
            try:
                async with asyncio.timeout(max(self.settings.valid_for_s, _SHORTEST_SILENCE_S)):
                    data = await reader.read(_CHUNK_BYTES)
            except TimeoutError:
                raise ConnectionError(f"nothing comes from {place}") from None
            if not data:
                raise ConnectionError(f"{place} closed the connection")
            yield splitter.feed(data)


class NmeaSerial(_Nmea[SerialSettings]):
    settings_model = SerialSettings

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        device = self.settings.device
        reader, writer = await open_serial(device, self.settings.baud)
        with closing(writer):
            async for batch in self._lines_from(reader, device):
                yield batch


class NmeaTcp(_Nmea[TcpSettings]):
    settings_model = TcpSettings

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        host, port = self.settings.host, self.settings.port
        reader, writer = await open_tcp(host, port)
        with closing(writer):
            async for batch in self._lines_from(reader, f"{host}:{port}"):
                yield batch


class NmeaUdp(_Nmea[UdpSettings]):
    settings_model = UdpSettings

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as listener:
            self._bind(listener)
            splitter = LineSplitter()
            while True:
                data = await asyncio.get_running_loop().sock_recv(listener, 65536)
                # Some senders leave the line end off; serial converters cut lines anywhere.
                whole = data[-3:-2] == b"*"
                yield splitter.feed(data.removeprefix(_DATAGRAM_HEADER) + (b"\n" if whole else b""))

    def _bind(self, listener: socket.socket) -> None:
        host, port, group = self.settings.host, self.settings.port, self.settings.multicast
        listener.setblocking(False)
        try:
            if group:
                # Each listener to a group gets a copy. Any other port is not to be shared.
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                membership = group.packed + socket.inet_aton(host)
                listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
            listener.bind((str(group or host), port))
        except OSError as error:
            reason = error.strerror or error
            raise ConnectionError(f"cannot listen on {host}:{port}: {reason}") from error


class Replay(_Nmea[ReplaySettings]):
    """Plays a recording at its own pace. When it ends, the source goes stale as any other would."""

    settings_model = ReplaySettings
    _is_live = False

    def __init__(self, settings: ReplaySettings, ship: Ship, clock: Clock) -> None:
        super().__init__(settings, ship, clock)
        self._path = ship.path(settings.path)
        self._played = False
        if not self._path.is_file():
            raise InputError(f"there is no recording at {self._path}. Check its path.")

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        speed = self.settings.speed
        while self.settings.loop or not self._played:
            due_s, last_s = self.clock.monotonic_s(), None
            for _, line in read_recording(self._path):
                time_s = _time_s(line)
                if time_s is not None and last_s is not None:
                    due_s += min(max(time_s - last_s, 0), _LONGEST_REPLAYED_GAP_S) / speed
                elif last_s is None:
                    due_s += 1 / self.settings.lines_per_s / speed
                last_s = time_s or last_s
                await self.clock.sleep(max(due_s - self.clock.monotonic_s(), 0))
                yield [line]
            self._played = True
            await self.clock.sleep(0.1)
        raise ConnectionError("the recording has ended")


def _readings(values: dict[str, float]) -> list[Reading]:
    return [Reading(signal=signal, value=value) for signal, value in values.items()]


def _time_s(line: bytes) -> float | None:
    try:
        return parse_sentence(line, require_checksum=False).time_s
    except ValueError:
        return None
