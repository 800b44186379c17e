"""The NMEA 0183 drivers: serial, TCP, UDP and the replay of a recording."""

import asyncio
from abc import abstractmethod
from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing, closing
from ipaddress import IPv4Address
from typing import TypeVar

from pydantic import Field

from keelwatch.errors import InputError
from keelwatch.instruments.nmea_feed import Feed, FeedSettings, Talkers
from keelwatch.instruments.nmea_framing import (
    LineSplitter,
    is_whole,
    parse_sentence,
    read_recording,
)
from keelwatch.instruments.sentence_rate import MAX_SENTENCES_PER_S, SentenceRate
from keelwatch.settings import Positive
from keelwatch.ship import Ship
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.driver import Driver, Sink, SourceSettings, takes_feeds
from keelwatch_runtime.ports import open_serial, open_tcp
from keelwatch_services.sensor_ingest.driver_thread import NeverBlocks
from keelwatch_services.sensor_ingest.udp import datagrams

_CHUNK_BYTES = 4096
_SHORTEST_SILENCE_S = 3.0  # after which a link is opened afresh
_LONGEST_REPLAYED_GAP_S = 60.0
_FLOOD = f"more than {MAX_SENTENCES_PER_S} sentences a second. Filter the feed, or look for a loop"
# A flood is read no faster than this, which is enough to see that it goes on.
_FLOOD_READ_PER_S = 4 * MAX_SENTENCES_PER_S
_DATAGRAM_HEADER = b"UdPbC\0"  # of IEC 61162-450
_MOST_SENDERS = 64


class _NmeaSettings(FeedSettings, SourceSettings):
    expect: tuple[str, ...] = ()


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

    def __init__(self, settings: S, ship: Ship, clock: Clock) -> None:
        super().__init__(settings, ship, clock)
        # Talkers keep their places when the link is opened afresh.
        self._talkers = Talkers(clock.monotonic_s, clock.patience_s(settings.valid_for_s))

    def signals(self) -> Sequence[str]:
        settings = self.settings
        return [*settings.expect, *settings.transducers.values(), *settings.choose]

    @abstractmethod
    def lines(self) -> AsyncGenerator[list[bytes]]:
        """Lines, in the batches in which they arrive."""

    async def run(self, sink: Sink) -> None:
        feed, rate = Feed(self.settings), SentenceRate()
        async with aclosing(self.lines()) as batches:
            async for batch in batches:
                if not self._is_live or rate.admits(len(batch), self.clock.monotonic_s()):
                    await self._decode(batch, feed, sink)
                    await asyncio.sleep(0)  # a busy source must not starve the rest
                else:
                    sink.reject(_FLOOD)
                    whole_tens = len(batch) // 10 * 10  # no timer is short enough for a few lines
                    await self.clock.sleep(whole_tens / _FLOOD_READ_PER_S)

    async def _decode(self, batch: list[bytes], feed: Feed, sink: Sink) -> None:
        unreported: dict[tuple[str | None, str], float] = {}
        for line in batch:
            heard = feed.read(line)
            for reason in heard.rejected:
                sink.reject(reason)
            if heard.unread and takes_feeds(sink):
                sink.pass_over(heard.unread)
            values = {}
            for signal, value in heard.values.items():
                try:
                    is_first = self._talkers.is_first(signal, heard.talker)
                except ValueError as error:
                    sink.reject(str(error))
                    continue
                values[None if is_first else heard.talker, signal] = value
                if self.tap and is_first:
                    self.tap(signal, line.replace(b"\0", b"").decode().strip())
            # A later value must not hide an earlier one, which may be a peak.
            if unreported.keys() & values:
                await _report(unreported, sink)
                unreported = {}
            unreported |= values
        await _report(unreported, sink)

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


class NmeaSerial(_Nmea[SerialSettings], NeverBlocks):
    settings_model = SerialSettings

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        device = self.settings.device
        reader, writer = await open_serial(device, self.settings.baud)
        with closing(writer):
            async for batch in self._lines_from(reader, device):
                yield batch


class NmeaTcp(_Nmea[TcpSettings], NeverBlocks):
    settings_model = TcpSettings

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        host, port = self.settings.host, self.settings.port
        reader, writer = await open_tcp(host, port)
        with closing(writer):
            async for batch in self._lines_from(reader, f"{host}:{port}"):
                yield batch


class NmeaUdp(_Nmea[UdpSettings], NeverBlocks):
    settings_model = UdpSettings

    async def lines(self) -> AsyncGenerator[list[bytes]]:
        settings = self.settings
        splitters: dict[str, LineSplitter] = {}  # by sender
        async with aclosing(datagrams(settings.host, settings.port, settings.multicast)) as heard:
            async for sender, data in heard:
                if len(splitters) > _MOST_SENDERS:
                    splitters.clear()
                # Some senders leave the line end off; serial converters cut lines anywhere.
                data = data.removeprefix(_DATAGRAM_HEADER) + (b"\n" if is_whole(data) else b"")
                yield splitters.setdefault(sender, LineSplitter()).feed(data)


class Replay(_Nmea[ReplaySettings], NeverBlocks):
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


async def _report(values: dict[tuple[str | None, str], float], sink: Sink) -> None:
    """`values` are by talker and signal. The first talker of a signal is None."""
    by_talker: dict[str | None, list[Reading]] = {}
    for (talker, signal), value in values.items():
        by_talker.setdefault(talker, []).append(Reading(signal=signal, value=value))
    for talker, readings in by_talker.items():
        if talker is None:
            await sink.report(readings)
        elif takes_feeds(sink):
            await sink.report_from(talker, readings)


def _time_s(line: bytes) -> float | None:
    try:
        return parse_sentence(line, require_checksum=False).time_s
    except ValueError:
        return None
