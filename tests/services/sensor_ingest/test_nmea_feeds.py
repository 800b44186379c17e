"""Feeds that carry several talkers, unknown sentences, or broadcasts."""

import asyncio
import socket
from contextlib import asynccontextmanager

import pytest

from keelwatch.instruments.nmea_feed import Talkers
from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.live.signals import Signals
from keelwatch_runtime.clock import Clock
from tests.services.sensor_ingest.sources import reading
from tests.support import cli
from tests.support.peers import free_port
from tests.support.ships import barge, source
from tests.support.system import until

HEADING = "nav.heading"
GYRO, COMPASS = format_sentence("HEHDT", "10", "T"), format_sentence("GPHDT", "20", "T")
TURN = format_sentence("TIROT", "3", "A")
TAGGED = b"\\s:HE0001*45\\" + GYRO + b"\\s:HE0002*46\\" + format_sentence("HEHDT", "20", "T")


@asynccontextmanager
async def talking(lines):
    """Sends the list's lines, as it is at the time, again and again."""

    async def talk(_, writer):
        while not writer.is_closing():
            writer.write(b"".join(lines))
            await asyncio.sleep(0.02)

    async with await asyncio.start_server(talk, "127.0.0.1", port := free_port()):
        yield {"host": "127.0.0.1", "port": port}


def by_source(heard, signal=HEADING):
    return {(m.source, r.value) for m in heard.messages for r in m.readings if r.signal == signal}


@pytest.mark.parametrize(
    ("lines", "keys", "expected"),
    [
        ([GYRO, COMPASS], {}, {("it", 10), ("it/GP", 20)}),
        ([TAGGED], {}, {("it", 10), ("it/HE0002/HE", 20)}),
        ([GYRO, COMPASS], {"talkers": ["GP", "TI"]}, {("it", 20)}),
        ([GYRO, COMPASS], {"choose": {HEADING: "GP"}}, {("it", 20)}),
        ([TAGGED], {"tag_sources": ["HE0002"]}, {("it", 20)}),
    ],
)
async def test_two_talkers_never_share_a_source(tmp_path, lines, keys, expected):
    async with talking(lines) as place, reading(tmp_path, "nmea-tcp", **place, **keys) as heard:
        await until(lambda: len(heard.readings) > 6)
    assert by_source(heard) == expected


async def test_the_only_talker_of_each_signal_has_the_plain_source(tmp_path):
    async with talking([GYRO, TURN]) as place, reading(tmp_path, "nmea-tcp", **place) as heard:
        await until(lambda: len(heard.readings) > 3)
    assert {message.source for message in heard.messages} == {"it"}


@pytest.mark.parametrize(("dies", "left"), [(GYRO, ("it/GP", 20)), (COMPASS, ("it", 10))])
async def test_a_talker_that_dies_leaves_no_stale_value_and_no_alarm(tmp_path, dies, left):
    lines, signals = [GYRO, COMPASS], Signals(Clock())
    keys = {"expect": [HEADING], "stale_after_s": 0.5}

    def current():
        while heard.messages:
            signals.add(heard.messages.pop(0))
        return [(sample.source, sample.value) for sample in signals.samples(HEADING)]

    async with talking(lines) as place, reading(tmp_path, "nmea-tcp", **place, **keys) as heard:
        await until(lambda: len(current()) == 2)
        lines.remove(dies)
        await until(lambda: current() == [left])
        status = heard.source.status()
    assert (status.problem, status.lost) == (None, {})


def test_a_talker_that_replaces_the_only_one_takes_its_place():
    times_s = iter([0, 10, 11])
    talkers = Talkers(lambda: next(times_s), valid_for_s=5)
    assert [talkers.is_first(HEADING, id) for id in ("GP", "GN", "GP")] == [True, True, False]


async def test_a_source_that_sends_only_unknown_sentences_says_which(tmp_path):
    lines = [format_sentence("GPZDA", "1"), *(format_sentence(f"P{n:04}") for n in range(60))]
    async with talking(lines) as place, reading(tmp_path, "nmea-tcp", **place) as heard:
        await until(lambda: heard.source.status().unread.get("ZDA", 0) > 1)
        status = heard.source.status()
    assert "nothing that it sends is read" in status.problem
    assert (status.rejected, len(status.unread)) == (0, 41)


async def test_a_probe_shows_further_talkers_and_unknown_sentences(tmp_path):
    async with talking([GYRO, COMPASS, format_sentence("GPZDA", "1")]) as place:
        ship = barge(tmp_path, sensors=source("it", "nmea-tcp", **place))
        command = "sensors", "probe", ship.folder, "--seconds", "1"
        shown = (await asyncio.to_thread(cli.keelwatch, *command)).stdout
    assert "nav.heading also comes from talker GP: 20" in shown
    assert "Not read: ZDA (" in shown


@pytest.mark.parametrize("address", ["127.255.255.255", "255.255.255.255"])
async def test_a_broadcast_on_the_listeners_network_is_heard(tmp_path, address):
    port = free_port(socket.SOCK_DGRAM)
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"lo")  # and nowhere else
        sender.bind(("127.0.0.1", 0))
        async with reading(tmp_path, "nmea-udp", port=port) as heard:
            text = b":00FFCA -0003F-0325  0319"
            await until(lambda: heard.readings or not sender.sendto(text, (address, port)))
    assert heard.values("hull.heel")[0] == -3.25
