"""Modbus devices with odd habits, which are read all the same, or whose fault is named."""

import asyncio
import struct
import time
from contextlib import asynccontextmanager, suppress

import pytest

from keelwatch.errors import InputError
from keelwatch.instruments.registers import Point
from keelwatch.settings import validate
from tests.services.sensor_ingest.sources import reading
from tests.support.needs import program
from tests.support.peers import (
    FaultyDevice,
    _crc,
    child,
    free_port,
    libmodbus_server,
    serial_pair,
    words,
)
from tests.support.ships import floats
from tests.support.system import until

A, B = "tank.A.sounding", "tank.B.sounding"
TWO_REQUESTS = floats(A) + floats(B, first=4)
TCP, RTU = "modbus-tcp", "modbus-rtu-tcp"
either = pytest.mark.parametrize("driver", [TCP, RTU])


class OddDevice(FaultyDevice):
    def __init__(self, registers=None, spoil=bytes, hangs_up_after_s=None, deaf_s=0, busy=0):
        super().__init__({1: registers or words(1, 0, 2)})
        self.spoil, self.hangs_up_after_s = spoil, hangs_up_after_s
        self.deaf_s, self.busy = deaf_s, busy

    async def talk(self, is_rtu, reader, writer):
        self.writers.append(writer)
        awake_s = time.monotonic() + self.deaf_s
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while frame := await reader.readexactly(8 if is_rtu else 12):
                if time.monotonic() < awake_s:
                    continue
                request = frame[:6] if is_rtu else frame[6:]
                body = request[:1] + await self._reply(request[0], request[1:])
                if self.busy:
                    body, self.busy = bytes([request[0], request[1] | 0x80, 6]), self.busy - 1
                tcp = frame[:4] + struct.pack(">H", len(body)) + body
                writer.write(self.spoil(body + _crc(body) if is_rtu else tcp))
                if self.hangs_up_after_s is not None:
                    await asyncio.sleep(self.hangs_up_after_s)
                    break
        writer.close()

    @asynccontextmanager
    async def read(self, folder, driver, points=TWO_REQUESTS, **keys):
        keys = {"host": "127.0.0.1", "port": free_port(), "period_s": 0.05, "timeout_s": 0.3} | keys
        server = await asyncio.start_server(
            lambda *streams: self.talk(driver == RTU, *streams), keys["host"], keys["port"]
        )
        async with server, reading(folder, driver, points, **keys) as heard:
            yield heard


async def is_read_without_a_fault(heard):
    await until(lambda: len(heard.values(B)) > 3)
    status = heard.source.status()
    assert (set(heard.values(A)), set(heard.values(B))) == ({1}, {2})
    assert (status.problem, status.lost, status.rejected) == (None, {}, 0)


@either
@pytest.mark.parametrize("after_s", [0, 0.02])
async def test_a_device_that_hangs_up_after_each_reply_is_read(tmp_path, driver, after_s):
    async with OddDevice(hangs_up_after_s=after_s).read(tmp_path, driver) as heard:
        await is_read_without_a_fault(heard)
    assert {len(message.readings) for message in heard.messages} == {2}


@either
@pytest.mark.parametrize("times", [1, 3])
async def test_a_device_that_is_busy_for_a_moment_loses_no_value(tmp_path, driver, times):
    async with OddDevice(busy=times).read(tmp_path, driver) as heard:
        await is_read_without_a_fault(heard)


async def test_a_device_that_stays_busy_goes_stale_and_says_so(tmp_path):
    async with (device := OddDevice()).read(tmp_path, TCP, stale_after_s=0.4) as heard:
        await until(lambda: heard.readings)
        device.busy = 10**6
        await until(lambda: "busy" in (heard.source.status().problem or ""))


@either
async def test_a_device_that_is_deaf_after_connecting_is_waited_for(tmp_path, driver):
    async with (device := OddDevice(deaf_s=2)).read(tmp_path, driver) as heard:
        await is_read_without_a_fault(heard)
    assert len(device.writers) == 1


async def test_a_device_that_is_deaf_and_hangs_up_is_read_with_a_pause(tmp_path):
    device = OddDevice(deaf_s=0.05, hangs_up_after_s=0)
    async with device.read(tmp_path, TCP, connect_pause_s=0.15) as heard:
        await is_read_without_a_fault(heard)


async def test_a_connection_that_the_device_has_forgotten_is_made_afresh(tmp_path):
    async with (device := OddDevice(deaf_s=1000)).read(tmp_path, TCP) as heard:
        await until(lambda: device.writers)
        device.deaf_s = 0
        await is_read_without_a_fault(heard)


@either
@pytest.mark.parametrize("stray", [b"\x00", b"\x01", b"\xff\x01\x03"])
async def test_stray_bytes_before_a_reply_are_passed_over(tmp_path, driver, stray):
    async with OddDevice(spoil=lambda reply: stray + reply).read(tmp_path, driver) as heard:
        await is_read_without_a_fault(heard)


def from_unit_9(reply):
    return (body := b"\x09" + reply[1:-2]) + _crc(body)


@pytest.mark.parametrize(
    ("driver", "spoil", "fault"),
    [
        (RTU, lambda reply: reply[:4] + bytes([reply[4] ^ 1]) + reply[5:], "bad CRC"),
        (RTU, lambda reply: reply[:-3], "cut short"),
        (RTU, from_unit_9, "wrong unit number, 9"),
        (TCP, lambda reply: reply[:6] + b"\x09" + reply[7:], "wrong unit number, 9"),
        (TCP, lambda reply: b"\x77" + reply[1:], "wrong transaction number"),
        (TCP, lambda reply: reply[6:] + _crc(reply[6:]), "in Modbus RTU"),
        (TCP, lambda _: b"login: ", "not a Modbus reply"),
    ],
)
async def test_a_faulty_reply_is_named_and_never_read(tmp_path, driver, spoil, fault):
    async with OddDevice(spoil=spoil).read(tmp_path, driver) as heard:
        await until(lambda: heard.source.rejected)
        status = heard.source.status()
    assert fault in status.problem
    assert fault in status.lost[A]
    assert heard.readings == []


async def test_a_late_reply_through_a_converter_is_never_credited_to_another_point(tmp_path):
    device = OddDevice()
    device.delays_s = [0, 0, 0.45, 0.05, 0.05, 0, 0.7]
    async with device.read(tmp_path, RTU) as heard:
        await until(lambda: not device.delays_s and len(heard.values(B)) > 6)
    assert (set(heard.values(A)) - {None}, set(heard.values(B)) - {None}) == ({1}, {2})


async def test_libmodbus_behind_a_converter_gives_wide_and_decimal_values(tmp_path):
    points = [
        {"signal": A, "register": 0, "type": "float64", "unit": "m"},
        {"signal": B, "register": 4, "type": "bcd16", "unit": "mm"},
        {"signal": "custom.a", "register": 5, "type": "int64", "order": "CDAB"},
        {"signal": "custom.b", "register": 9, "type": "bcd32"},
        {"signal": "custom.c", "register": 11, "type": "bcd16"},
    ]
    pi, minus_2 = [0x4009, 0x21FB, 0x5444, 0x2D18], [0xFFFE, 0xFFFF, 0xFFFF, 0xFFFF]
    listen = f"tcp-listen:{(port := free_port())},bind=127.0.0.1"
    with (
        serial_pair(tmp_path) as (ours, theirs),
        libmodbus_server(tmp_path, "rtu", theirs) as serve,
        child(program("socat"), listen, f"{ours},raw,echo=0"),
    ):
        serve([*pi, 0x8765, *minus_2, 0x0012, 0x3456, 0x12A4])
        async with reading(tmp_path, RTU, points, host="127.0.0.1", port=port) as heard:
            await until(lambda: heard.readings)
    assert [each.value for each in heard.readings[:5]] == [3.141592654, 8.765, -2, 123456, None]


@pytest.mark.parametrize("register", [2, 9])
async def test_a_held_value_that_is_marked_invalid_is_no_value(tmp_path, register):
    device = OddDevice([*words(7), *[0b0111] * 8])
    points = floats(A, valid={"register": register, "bit": 3, "when": 0})
    async with device.read(tmp_path, TCP, points) as heard:
        await until(lambda: heard.values(A) == [7] * len(heard.readings) != [])
        device.units[1][register] = 0b1000
        await until(lambda: heard.values(A)[-1] is None)
        assert "marks it invalid" in heard.source.status().lost[A]
        device.units[1][register] = 0
        await until(lambda: heard.values(A)[-1] == 7)


async def test_a_value_whose_validity_is_refused_is_no_value(tmp_path):
    points = floats(A, valid={"register": 100, "bit": 3, "when": 0}) + floats(B, first=4)
    async with OddDevice().read(tmp_path, TCP, points) as heard:
        await until(lambda: heard.values(B))
        assert "validity cannot be read" in heard.source.status().lost[A]
    assert (set(heard.values(A)), set(heard.values(B))) == ({None}, {2})


async def test_a_value_whose_validity_does_not_come_is_no_value(tmp_path):
    points = floats(A, valid={"register": 4, "when": 0x4000})
    device = OddDevice(spoil=lambda reply: b"" if reply.endswith(b"\x02\x40\x00") else reply)
    async with device.read(tmp_path, TCP, points) as heard:
        await until(lambda: len(device.requests) > 3)
    assert heard.readings == []


async def test_a_substitute_value_is_not_believed_as_its_flag_turns_valid(tmp_path):
    class Recovering(OddDevice):
        async def _reply(self, unit, request):
            if len(self.requests) == 3:  # between the second round's value and its flag
                self.units[1] = [*words(7), 0, 0]
            return await super()._reply(unit, request)

    points = floats(A, valid={"register": 3, "when": 0})
    async with Recovering([*words(0), 0, 1]).read(tmp_path, TCP, points) as heard:
        await until(lambda: len(heard.readings) > 1)
    assert heard.values(A)[:2] == [None, 7]


@pytest.mark.parametrize(
    "valid", [{"bit": 3}, {"bit": 3, "when": 2}, {"bit": 3, "when": [0, 1]}, {"bits": 2, "when": 0}]
)
def test_a_validity_that_cannot_work_is_refused(valid):
    with pytest.raises(InputError, match=r"when|bits"):
        validate(floats(A, valid={"register": 9} | valid)[0], Point, "it")
