"""Delimited text over real sockets, serial pairs and files."""

import asyncio
import os
import time
from contextlib import asynccontextmanager

import pytest

from keelwatch.errors import InputError
from keelwatch.instruments.text_layout import TextLayout
from keelwatch.instruments.text_lines import LineReader
from keelwatch_cli.deployment.generate import generate
from keelwatch_services.sensor_ingest.text_file import FileFollower
from tests.services.sensor_ingest.sources import reading
from tests.support import cli
from tests.support.peers import free_port, serial_pair
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, until

A, B = "tank.A.sounding", "tank.B.sounding"
POINTS = [{"signal": "tank.*.sounding", "column": 2, "unit": "m"}]
LAYOUT = {"columns": 2, "tank_column": 1, "tanks": ["A", "B"]}


@asynccontextmanager
async def sending(*parts):
    """A number is a pause."""

    async def talk(reader, writer):
        for part in parts:
            writer.write(part) if isinstance(part, bytes) else await asyncio.sleep(part)
        await reader.read()
        writer.close()

    async with await asyncio.start_server(talk, "127.0.0.1", port := free_port()):
        yield {"host": "127.0.0.1", "port": port}


async def test_lines_over_tcp_are_read_but_for_those_that_may_be_cut(tmp_path):
    parts = b"A,9\nA,1.", 0.02, b"5\nB,x\nB,\nA,2", 1.0, b"7\nB,3\r\n"
    async with (
        sending(*parts) as place,
        reading(tmp_path, "text-tcp", POINTS, **LAYOUT, **place) as heard,
    ):
        await until(lambda: 3 in heard.values(B))
    assert (heard.values(A), heard.values(B), heard.source.rejected) == ([1.5], [None, 3], 4)


async def test_a_line_that_repeats_its_time_is_no_new_reading(tmp_path):
    keys = LAYOUT | {"columns": 3, "time_column": 3, "whole_lines": 1}
    async with (
        sending(b"A,1,12:00\nB,2,12:00\nA,1,12:00\nA,4,12:01\n") as place,
        reading(tmp_path, "text-tcp", POINTS, **keys, **place) as heard,
    ):
        await until(lambda: 4 in heard.values(A))
    assert (heard.values(A), heard.values(B)) == ([1, 4], [2])


async def test_a_serial_port_is_read_and_a_silent_tank_is_missed(tmp_path):
    with serial_pair(tmp_path) as (ours, theirs), theirs.open("wb", buffering=0) as talker:
        keys = LAYOUT | {"device": ours, "stop_bits": 2}
        async with reading(tmp_path, "text-serial", POINTS, **keys) as heard:
            await until(lambda: heard.readings or not talker.write(b"A,1.5\r\n"))
            assert list(heard.source.status().lost) == [B]
    assert set(heard.values(A)) == {1.5}


async def test_a_file_is_followed_and_goes_stale_when_nothing_is_written(tmp_path):
    path = tmp_path / "levels.csv"
    keys = LAYOUT | {"path": path, "stale_after_s": 0.5}

    def append():
        with path.open("a") as file:
            file.write("A,2\n")

    async with reading(tmp_path, "text-file", POINTS, **keys) as heard:
        await until(lambda: "cannot read levels.csv" in heard.source.status().problem)
        path.write_text("A,1\nB,1\n")
        await until(lambda: "nothing new" in heard.source.status().problem)
        await until(lambda: heard.readings or append())
        await until(lambda: "nothing new" in heard.source.status().lost.get(A, ""))
    assert {each.value for each in heard.readings} == {2}


class File:
    """Each change returns what is then read as new."""

    def __init__(self, folder, text, **keys):
        self.path, self.now_s, self.rejected = folder / "levels.csv", 0.0, []
        self.written_s = time.time()
        layout = TextLayout(**{"points": POINTS} | LAYOUT | keys)
        sinks = self.rejected.append, self.rejected.append
        self.follower = FileFollower(self.path, LineReader(layout), layout.whole_lines, 5, *sinks)
        assert self.write(text) == {}

    def write(self, text, mode="w", later_s=1):
        with self.path.open(mode) as file:
            file.write(text)
        self.written_s += later_s
        os.utime(self.path, (self.written_s, self.written_s))
        lines = [line for _ in range(3) for line in self.follower.look(lambda: self.now_s)]
        return {line.tank: line.cells[0].value for line in lines}


def test_only_what_is_appended_while_watching_is_new(tmp_path):
    file = File(tmp_path, "A,1\nB,1\nA,")
    assert file.write("2\nB,3", "a") == {}
    assert file.write(".5\n", "a") == {"B": 3.5}
    assert file.write("", "a") == {}  # touched


def test_a_file_that_is_rewritten_is_new_even_if_no_level_has_changed(tmp_path):
    file = File(tmp_path, "A,1\nB,2\n")
    assert file.write("A,1\nB,2\n") == {"A": 1, "B": 2}
    assert file.write("") == {}
    assert file.write("A,3\nB,4") == {"A": 3}
    assert "no line end" in file.rejected[0]


def test_a_last_line_needs_no_end_from_a_system_that_writes_whole_lines(tmp_path):
    assert File(tmp_path, "A,1", whole_lines=True).write("A,12") == {"A": 12}


def test_a_log_that_is_rewritten_gives_only_its_new_lines(tmp_path):
    file = File(tmp_path, "A,1\nB,1\nA,2\n")
    assert file.write("") == {}
    assert file.write("B,1\nA,2\nA,3\n") == {"A": 3}


@pytest.mark.parametrize("is_moved", [True, False])
def test_a_rotated_file_is_followed(tmp_path, is_moved):
    file = File(tmp_path, "A,1\nB,1\nA,2\n")
    if is_moved:
        file.path.rename(tmp_path / "levels.1")
    assert file.write("A,3\n") == {"A": 3}
    assert file.write("B,4\n", "a") == {"B": 4}


def test_an_old_file_that_is_put_in_its_place_is_not_read(tmp_path):
    file = File(tmp_path, "A,1\nB,1\n")
    assert file.write("A,7\nB,7\n", later_s=-3600) == {}
    assert file.write("A,5\nB,5\nA,6\nB,6\n", later_s=7200) == {}


def test_what_was_written_while_the_file_could_not_be_watched_is_old(tmp_path):
    file = File(tmp_path, "A,1\n")
    file.now_s += 60
    assert file.write("A,2\n", "a") == {}
    assert file.write("A,3\n", "a") == {"A": 3}


def test_the_header_of_a_long_file_is_found(tmp_path):
    points = [POINTS[0] | {"column": "Level"}]
    file = File(tmp_path, "Tank,Level\n" + f"A,1.{'0' * 200}\n" * 1000, points=points)
    assert file.write("B,2\n", "a") == {"B": 2}


async def test_a_probe_shows_each_cell_and_its_value(tmp_path):
    async with sending(b"Tank,Level\nA,1.50\nB,ERR\n") as place:
        ship = barge(tmp_path, sensors=source("it", "text-tcp", POINTS, **LAYOUT, **place))
        command = "sensors", "probe", ship.folder, "--seconds", "1"
        (shown,) = (await asyncio.to_thread(cli.answer, *command, status=1))["sources"]
    assert [(p["raw"], p["value"]) for p in shown["points"]] == [("1.50", 1.5), ("ERR", None)]


def test_a_check_names_an_unknown_tank_and_a_missing_file(tmp_path):
    sensors = source("a", "text-file", POINTS, **LAYOUT, path=tmp_path / "levels.csv")
    sensors += source("b", "text-tcp", POINTS, **LAYOUT | {"tanks": ["Z"]}, host="gw", port=4001)
    findings = cli.answer("ship", "check", barge(tmp_path, sensors=sensors).folder, status=2)
    assert "no tank 'Z'" in findings["errors"][0]
    assert any("there is no file" in warning for warning in findings["warnings"])


def test_a_deployment_is_given_the_port_and_the_files_folder(tmp_path, monkeypatch):
    def deploy(path):
        sensors = source("a", "text-file", POINTS, **LAYOUT, path=path)
        sensors += source("b", "text-serial", POINTS, **LAYOUT, device="/dev/serial/by-id/x")
        sensors += source("c", "modbus-rtu-tcp", floats(A), host="converter")
        ship = barge(tmp_path / "ship", sensors=sensors)
        return generate(ship, tmp_path / "server", None, pytest.fail).containers["sensor-ingest"]

    monkeypatch.setenv("KEELWATCH_SERVICES", ",".join(TANK_WATCH))
    ingest = deploy(tmp_path / "levels.csv")
    assert f"{tmp_path}:{tmp_path}:ro" in ingest["volumes"]
    assert ingest["devices"] == ["/dev/serial/by-id/x:/dev/serial/by-id/x"]
    for path in ("levels.csv", "/levels.csv", "/etc/keelwatch/levels.csv"):
        with pytest.raises(InputError, match="cannot be followed from a container"):
            deploy(path)
