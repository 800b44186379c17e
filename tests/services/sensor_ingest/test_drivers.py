"""The drivers against real sockets and serial pairs."""

import asyncio
import socket
from contextlib import asynccontextmanager
from itertools import pairwise

import pytest
from serial import Serial

from keelwatch.errors import InputError
from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch_runtime.clock import Clock
from keelwatch_services.sensor_ingest.settings import load_drivers
from keelwatch_services.sensor_ingest.source import Source
from tests.services.sensor_ingest.sources import Heard, reading
from tests.support.peers import FaultyDevice, free_port, serial_pair, words
from tests.support.ships import barge, floats, source
from tests.support.system import until

A, B, W = "tank.A.sounding", "tank.B.sounding", "tank.W.sounding"
HEADING = format_sentence("HEHDT", "274.1", "T")


@pytest.fixture(params=["modbus-tcp", "modbus-rtu"])
def line(request, tmp_path):
    """Joins a device to a driver, over each kind of line."""

    @asynccontextmanager
    async def join(device, points, **keys):
        keys = {"period_s": 0.05} | keys
        if request.param == "modbus-tcp":
            place = {"host": "127.0.0.1", "port": free_port()}
            async with (
                device.on_tcp(place["port"]),
                reading(tmp_path, request.param, points, **place, **keys) as heard,
            ):
                yield heard
        else:
            with serial_pair(tmp_path) as (ours, theirs):
                async with (
                    device.on_serial(theirs),
                    reading(tmp_path, request.param, points, device=ours, **keys) as heard,
                ):
                    yield heard

    return join


async def test_all_four_areas_are_read_and_nothing_is_written(line):
    points = [
        *floats(A),
        *floats(B, first=2, area="input"),
        {"signal": "tank.A.high_switch", "register": 4, "area": "coil"},
        {"signal": "tank.B.high_switch", "register": 5, "area": "discrete"},
    ]
    device = FaultyDevice({1: [*words(1.5, 2.5), 1, 0]})
    async with line(device, points) as heard:
        await until(lambda: len({each.signal for each in heard.readings}) == 4)
    assert [heard.values(point["signal"])[0] for point in points] == [1.5, 2.5, 1, 0]
    assert {request[2] for request in device.requests} == {1, 2, 3, 4}


async def test_coils_over_more_than_a_byte_keep_their_order(line):
    bits = [1, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0]
    points = [{"signal": f"custom.{n}", "register": n, "area": "coil"} for n in range(len(bits))]
    async with line(FaultyDevice({1: bits}), points) as heard:
        await until(lambda: heard.readings)
    assert [each.value for each in heard.readings[: len(bits)]] == bits


@pytest.mark.parametrize("turns", range(6))
async def test_a_driver_stops_even_if_it_is_told_to_just_as_a_reply_comes(tmp_path, turns):
    class Stopping(FaultyDevice):
        async def _reply(self, unit, request):
            if not self.requests:
                self.stopping = asyncio.create_task(stop())
            return await super()._reply(unit, request)

    async def stop():
        for _ in range(turns):
            await asyncio.sleep(0)
        task.cancel()

    place = {"host": "127.0.0.1", "port": free_port(), "period_s": 0.01}
    ship = barge(tmp_path, sensors=source("it", "modbus-tcp", floats(A), **place))
    async with Stopping({1: words(1)}).on_tcp(place["port"]) as device:
        task = asyncio.create_task(Source(load_drivers(ship, Clock())[0], Heard()).run())
        await until(lambda: task.done() or len(device.requests) > 3)
        assert task.cancelled()


@pytest.mark.parametrize("delays_s", [[0.25], [0, 0.35], [0.7], [0.3] * 5, [0, 0.5, 0, 0.25, 0.6]])
async def test_a_late_reply_is_never_credited_to_another_point(line, delays_s):
    device = FaultyDevice({1: words(1, 0, 2, 0, 3)})
    device.delays_s = list(delays_s)
    points = floats(A) + floats(B, first=4) + floats(W, first=8)
    async with line(device, points, timeout_s=0.2) as heard:
        await until(
            lambda: not device.delays_s and all(len(heard.values(s)) > 8 for s in (A, B, W))
        )
    assert [set(heard.values(signal)) - {None} for signal in (A, B, W)] == [{1}, {2}, {3}]


async def test_a_late_reply_is_not_misread_from_a_converter_that_numbers_no_reply(
    tmp_path,
):
    device, place = FaultyDevice({1: [1, 0, 2]}), {"host": "127.0.0.1", "port": free_port()}
    device.numbers_replies, device.delays_s = False, [0, 0, 0.5, 0.05, 0.05, 0.05]
    level, times = {"type": "uint16", "unit": "m"}, {"period_s": 0.05, "timeout_s": 0.2}
    points = [level | {"signal": A, "register": 0}, level | {"signal": B, "register": 2}]
    async with (
        device.on_tcp(place["port"]),
        reading(tmp_path, "modbus-tcp", points, **place, **times) as heard,
    ):
        await until(lambda: not device.delays_s and all(len(heard.values(s)) > 4 for s in (A, B)))
    assert [set(heard.values(signal)) - {None} for signal in (A, B)] == [{1}, {2}]


async def test_a_short_reply_is_bad_quality_and_spoils_no_other_point(line):
    device = FaultyDevice({1: words(1, 0, 2)})
    device.short_at = 0
    async with line(device, floats(A) + floats(B, first=4), timeout_s=0.2) as heard:
        await until(lambda: heard.values(A) and heard.values(B))
        assert "1 values for 2" in heard.source.status().lost[A]
    assert (set(heard.values(A)), set(heard.values(B))) == ({None}, {2})


async def test_a_dead_unit_is_asked_once_a_round_at_most_and_is_read_when_it_returns(line):
    device = FaultyDevice({1: words(1)})
    dead = floats(B, unit_id=2) + floats(W, first=4, unit_id=2)
    async with line(device, floats(A) + dead, period_s=0.3, timeout_s=0.15) as heard:
        await until(lambda: len(heard.values(A)) >= 6)
        asked = [request[1] for request in device.requests]
        assert heard.source.status().lost == dict.fromkeys((B, W), "unit 2 does not answer")
        device.units[2] = words(2, 0, 3)
        await until(lambda: heard.values(B) and heard.values(W))
    # A time-out shorter than the period, once a round, leaves the others their period.
    assert (2, 2) not in pairwise(asked)


async def test_a_live_unit_is_read_though_many_before_it_are_dead(line):
    dead = [floats(f"custom.{unit}", unit_id=unit)[0] for unit in range(1, 7)]
    device = FaultyDevice({7: words(4)})
    async with line(device, dead + floats(A, unit_id=7), timeout_s=0.1) as heard:
        await until(lambda: 4 in heard.values(A))


async def test_a_device_gets_its_pause(line):
    device = FaultyDevice({1: words(1, 0, 2)})
    async with line(device, floats(A) + floats(B, first=4), pause_s=0.08) as heard:
        await until(lambda: len(heard.values(B)) > 3)
    assert min(b[0] - a[0] for a, b in pairwise(device.requests)) >= 0.08


async def test_the_wait_between_attempts_does_not_grow_while_a_device_is_away(
    tmp_path, monkeypatch
):
    waits_s, sleep, port = [], asyncio.sleep, free_port()

    async def hurried(seconds):
        waits_s.append(seconds)
        await sleep(seconds / 1000)

    monkeypatch.setattr(asyncio, "sleep", hurried)
    async with reading(tmp_path, "modbus-tcp", floats(A), host="127.0.0.1", port=port) as heard:
        await until(lambda: waits_s.count(1.0) > 600)
        assert "cannot connect" in heard.source.status().problem
        async with FaultyDevice({1: words(4)}).on_tcp(port):
            await until(lambda: heard.values(A))
    assert max(waits_s) == 1.0


async def test_bad_values_and_refusals_are_bad_quality(line):
    points = floats(A, B) + floats(W, first=50)
    async with line(FaultyDevice({1: words(float("nan"), 900)}), points) as heard:
        await until(lambda: heard.values(W))
        lost = heard.source.status().lost
    assert {each.value for each in heard.readings} == {None}
    assert "not a number" in lost[A]
    assert "outside" in lost[B]
    assert "no such register" in lost[W]


async def test_nmea_over_tcp_counts_what_it_rejects_and_reconnects(tmp_path):
    async def talk(_, writer):
        writer.write(b"$HEHDT,27\r\n" + format_sentence("HEHDT", "999", "T") + HEADING[:8])
        await asyncio.sleep(0.02)
        writer.write(HEADING[8:])
        writer.close()

    async with await asyncio.start_server(talk, "127.0.0.1", port := free_port()):
        async with reading(tmp_path, "nmea-tcp", host="127.0.0.1", port=port) as heard:
            await until(lambda: len(heard.readings) == 2)
        assert (heard.values("nav.heading"), heard.source.rejected) == ([274.1, 274.1], 4)


async def test_nmea_over_udp_gives_each_value_of_a_named_transducer(tmp_path):
    port, names = free_port(socket.SOCK_DGRAM), {"MAN1": "manifold.M1.pressure"}
    datagram = b"".join(format_sentence("IIXDR", "P", bar, "B", "MAN1") for bar in ("12", "3"))
    async with reading(tmp_path, "nmea-udp", port=port, transducers=names) as heard:
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            await until(
                lambda: heard.readings or not sender.sendto(datagram.strip(), ("127.0.0.1", port))
            )
    assert heard.values("manifold.M1.pressure")[:2] == [1200, 300]


async def test_a_serial_port_at_the_wrong_baud_rate_says_so_and_recovers(tmp_path):
    with serial_pair(tmp_path) as (ours, theirs), theirs.open("wb", buffering=0) as talker:
        async with reading(tmp_path, "nmea-serial", device=ours) as heard:
            await until(lambda: heard.source.rejected or not talker.write(b"\xf8\x80" * 100))
            assert "baud rate" in heard.source.status().problem
            talker.write(b"\r\n" + HEADING)
            await until(lambda: heard.readings)
            assert heard.source.status().problem is None


@pytest.mark.parametrize("driver", ["modbus-rtu", "nmea-serial"])
async def test_a_serial_port_that_is_missing_or_taken_says_which(tmp_path, driver):
    points = floats(A) if driver == "modbus-rtu" else ()
    async with reading(tmp_path / "1", driver, points, device=tmp_path / "ours") as heard:
        await until(lambda: "no such device" in heard.source.status().problem)
    with serial_pair(tmp_path) as (ours, _), Serial(str(ours), exclusive=True):
        async with reading(tmp_path / "2", driver, points, device=ours) as heard:
            await until(lambda: "in use" in heard.source.status().problem)


def test_two_sources_on_one_serial_port_are_refused(tmp_path):
    sensors = "".join(source(id, "nmea-serial", device=tmp_path / "port") for id in "ab")
    with pytest.raises(InputError, match="two sources use"):
        load_drivers(barge(tmp_path, sensors=sensors), Clock())


async def test_a_multicast_group_is_shared_with_other_listeners(tmp_path):
    port, group = free_port(socket.SOCK_DGRAM), "239.192.0.1"
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        other.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        other.bind((group, port))
        async with reading(tmp_path, "nmea-udp", port=port, multicast=group) as heard:
            await until(lambda: heard.readings or not other.sendto(HEADING, (group, port)))
    assert heard.values("nav.heading")[0] == 274.1


async def test_a_replay_ends_as_a_lost_source(tmp_path):
    (tmp_path / "watch.log").write_bytes(b"# a comment\n" + HEADING * 3)
    async with reading(tmp_path, "replay", path="../watch.log", stale_after_s=0.3) as heard:
        await until(lambda: heard.source.status().problem == "the recording has ended")
    assert heard.values("nav.heading") == [274.1] * 3
