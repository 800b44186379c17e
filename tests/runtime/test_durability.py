"""What has been confirmed is on the disk, once."""

import asyncio
import io
import json
import re
from random import Random

import pytest

from keelwatch_contracts.alarms import ALARMS, Alarm, Priority, State
from keelwatch_contracts.tanks import STORED_PLAN, CargoPlan
from keelwatch_runtime import snapshots
from keelwatch_runtime.alarm_journal import read_journal, read_stored_alarms
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_services.alarm_logic.store import AlarmStore
from tests.support.needs import program
from tests.support.server import LossyLink, connected, embedded_server
from tests.support.system import PATIENCE_S, until

CLOCK = Clock()


def plan(name):
    return CargoPlan(time=CLOCK.now(), name=name, operator="mate", tanks=())


def alarm(subject):
    words = {"code": "tank-fill-98", "subject": subject, "text": "Full", "advice": "Stop"}
    state = {"priority": Priority.ALARM, "state": State.UNACKNOWLEDGED, "active": True}
    return Alarm(**words, **state, raised=CLOCK.now())


async def journalled(bus, subjects, before=lambda: None):
    store = AlarmStore(CLOCK)
    alarms = [alarm(subject) for subject in subjects]
    keeping = asyncio.create_task(store.keep(bus, list, lambda: alarms))
    assert await store.flushed(PATIENCE_S)
    await bus.flush()
    before()
    for each in alarms:
        store.record("raised", each, None)
    assert await store.flushed(PATIENCE_S)
    keeping.cancel()


async def test_the_server_confirms_a_write_only_after_syncing_it(tmp_path):
    trace = tmp_path / "trace"
    calls = "trace=pwrite64,write,writev,fsync,fdatasync"
    strace = [program("strace"), "-f", "--seccomp-bpf", "-y", "-s400", "-e", calls, "-o", trace]
    with embedded_server(tmp_path / "data", under=strace) as server:
        async with connected(server.url) as bus:
            await bus.save(STORED_PLAN, plan("Voyage 7"))
            await journalled(bus, ["Tank 3P"])
            await until(lambda: 'journal\\",\\"seq' in trace.read_text().replace(" ", ""))
    lines = trace.read_text().splitlines()
    for stream in ("KV_keelwatch_test-barge_cargo-plan", "keelwatch_test-barge_journal"):
        receipt = next(
            n for n, line in enumerate(lines) if re.search(rf'{stream}\\", ?\\"seq', line)
        )
        on_file = [line for line in lines[:receipt] if f"/{stream}/msgs/1.blk>" in line]
        assert [re.search(r"(\w+)\(", line)[1] for line in on_file[-2:]] == ["pwrite64", "fsync"]


async def test_a_plan_whose_receipt_is_lost_is_stored_once_and_confirmed(tmp_path):
    with embedded_server(tmp_path) as server:
        async with LossyLink(server.url).open() as link, connected(link.url) as bus:
            link.receipts_to_lose = 1
            await bus.save(STORED_PLAN, plan("Voyage 7"))
            info = await bus.jetstream.stream_info("KV_keelwatch_test-barge_cargo-plan")
            assert (link.receipts_to_lose, info.state.last_seq) == (0, 1)
            assert (await bus.load(STORED_PLAN)).name == "Voyage 7"


async def test_an_alarm_whose_receipts_are_lost_is_in_the_journal_once(tmp_path):
    with embedded_server(tmp_path) as server:
        async with LossyLink(server.url).open() as link, connected(link.url) as bus:
            await journalled(bus, "ABC", lambda: setattr(link, "receipts_to_lose", 3))
            journal = [(each.sequence, each.alarm.subject) for each in await read_journal(bus)]
    assert (journal, link.receipts_to_lose) == ([(1, "A"), (2, "B"), (3, "C")], 0)


async def test_snapshots_carry_buckets_and_streams_to_another_server(tmp_path):
    copies = []
    with embedded_server(tmp_path / "old") as server:
        async with connected(server.url) as bus:
            await bus.save(STORED_PLAN, plan("Voyage 7"))
            await journalled(bus, "AB")
            journal = await read_journal(bus)
            await bus.jetstream.add_stream(name="large", subjects=[ALARMS.subject("other")])
            noise = Random(1).randbytes(900_000)
            for _ in range(12):  # more than the server sends without acknowledgement
                await bus.jetstream.publish(ALARMS.subject("other"), noise, timeout=PATIENCE_S)
            for name in await snapshots.stream_names(bus):
                described = await snapshots.snapshot(bus, name, file := io.BytesIO())
                copies.append((json.dumps(described), file.getvalue()))
    with embedded_server(tmp_path / "new") as server:
        async with connected(server.url) as bus:
            with pytest.raises(BusError):
                await snapshots.restore(
                    bus, json.loads(copies[0][0]), io.BytesIO(copies[0][1][:90])
                )
            for described, data in copies:
                await snapshots.restore(bus, json.loads(described), io.BytesIO(data))
            assert (await bus.load(STORED_PLAN)).name == "Voyage 7"
            assert await read_journal(bus) == journal
            assert {each.subject for each in (await read_stored_alarms(bus))[1]} == {"A", "B"}
            assert (await bus.jetstream.get_msg("large", 12)).data == noise
