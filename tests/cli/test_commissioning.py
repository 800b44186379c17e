"""The commissioning page, followed from an empty folder to a live alarm."""

import asyncio
import struct

import pytest

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.ship import load_ship
from keelwatch_runtime.clock import Clock
from keelwatch_services.sensor_ingest.probe import Probe
from keelwatch_services.sensor_ingest.settings import load_drivers
from tests.support import cli, ships
from tests.support.peers import FaultyDevice, free_port, libmodbus_server, words
from tests.support.system import running, until


async def test_from_an_empty_folder_to_a_live_alarm(tmp_path):
    ship, port = tmp_path / "anna", free_port()
    (tmp_path / "1P.csv").write_text("Tank 1P\nUllage (cm);Volume\n100;1.000,0\n1100;0,0\n")
    (tmp_path / "map.csv").write_text("Address,Description,Type,Unit\n40001,1P ullage,REAL,m\n")
    cli.answer(
        "ship", "new", ship, "--type", "tanker", "--lpp", 100, "--breadth", 20, "--depth", 12
    )
    cli.answer(
        "ship", "import", tmp_path / "1P.csv", ship, "--use", "cargo", "--x-aft", 40, "--x-fore", 60
    )
    cli.answer(
        "sensors", "import", tmp_path / "map.csv", ship, "--host", "127.0.0.1", "--port", port
    )
    assert cli.answer("ship", "check", ship)["warnings"] == []
    with libmodbus_server(tmp_path, "tcp", port) as serve:
        serve(words(1.375))
        (point,) = cli.answer("sensors", "probe", ship, "--seconds", 30)["sources"][0]["points"]
        assert (point["raw"], point["value"]) == ("3FB0 0000", 1.375)
        async with running(ship, tmp_path / "data") as system:
            assert "96.2 %" in (await system.alarm("tank-fill-95", "1P")).text


def probe_of(tmp_path, source):
    folder = ships.barge(tmp_path, sensors=source).folder
    return Probe(load_drivers(load_ship(folder), Clock())[0])


@pytest.mark.parametrize("order", ["CDAB", "BADC", "DCBA"])
async def test_a_probe_finds_the_byte_order(tmp_path, order):
    port, points = free_port(), ships.floats("tank.A.sounding", "tank.B.sounding")
    sent = b"".join(
        bytes(struct.pack(">f", v)["ABCD".index(c)] for c in order) for v in (9.5, 3.217)
    )
    probe = probe_of(tmp_path, ships.source("a", "modbus-tcp", points, host="127.0.0.1", port=port))
    async with FaultyDevice({1: struct.unpack(">4H", sent)}).on_tcp(port):
        await probe.listen(45)
    assert [result.suggested_order for result in probe.results()] == [order, order]
    assert "9.5" in probe.results()[0].suggestion


async def test_a_probe_says_why_a_source_is_silent(tmp_path):
    points = ships.floats("tank.A.sounding")
    probe = probe_of(
        tmp_path, ships.source("a", "modbus-tcp", points, host="127.0.0.1", port=free_port())
    )
    await probe.listen(45)
    assert "cannot connect" in probe.problem
    assert probe.results()[0].value is None


async def test_a_flood_of_sentences_is_refused_with_its_reason(tmp_path):
    def flood(_, writer):
        writer.write(format_sentence("HEHDT", "27.0", "T") * 60_000)
        writers.append(writer)

    writers = []
    async with await asyncio.start_server(flood, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        probe = probe_of(tmp_path, ships.source("a", "nmea-tcp", host="127.0.0.1", port=port))
        listening = asyncio.create_task(probe.listen(45))
        await until(lambda: "more than 1000 sentences a second" in probe.last_rejection)
        assert probe.results()[0][:3] == ("nav.heading", "$HEHDT,27.0,T*1A", 27.0)
        listening.cancel()
        writers[0].transport.abort()


def test_an_entry_that_may_be_a_thousand_times_larger_is_refused():
    assert "two ways" in cli.refusal("enter", "tank.A.sounding", "9,600", "mm")
