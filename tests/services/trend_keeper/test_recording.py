"""From messages to the answer for a chart, through a real nats-server."""

import base64
import io
import random
import struct
import uuid
import zlib
from dataclasses import replace
from datetime import timedelta

import pytest

from keelwatch.live.trends import tiers
from keelwatch.live.trends.band import Band
from keelwatch_contracts.alarms import ALARM_JOURNAL, AlarmEvent, Priority
from keelwatch_contracts.base import Quality
from keelwatch_contracts.readings import Reading, Readings
from keelwatch_contracts.stability import Condition, HoldContents, Stability
from keelwatch_contracts.trends import FINE_TRENDS, TrendBlock
from keelwatch_runtime.bus import BusError, encode
from keelwatch_runtime.journal import Journal
from keelwatch_runtime.snapshots import restore, snapshot, stream_names
from keelwatch_services.trend_keeper import alarm_marks, store
from tests.support.bench import partly, tank
from tests.support.clock import HandClock
from tests.support.fleet import an_alarm
from tests.support.server import connected, embedded_server
from tests.support.ships import barge
from tests.support.trends import Recorder

HOUR_S, DAY_S = 3600, 86400
SPANS_S = HOUR_S, 6 * HOUR_S, DAY_S, 7 * DAY_S, 30 * DAY_S


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with embedded_server(tmp_path_factory.mktemp("nats")) as server:
        yield server


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return barge(tmp_path_factory.mktemp("barge"))


@pytest.fixture
async def bus(server):
    async with connected(server.url, f"ship-{uuid.uuid4().hex}") as bus:
        yield bus


@pytest.fixture
def recorder(ship, bus):
    return Recorder(ship, HandClock(), bus)


def known(figures):
    return [each for each in figures if each is not None]


def steady(recorder, fill_pct, for_s):
    for _ in range(for_s // 600):
        recorder.tanks(tank("A", fill_pct), valid_for_s=601, then_s=600)


async def test_one_high_and_one_low_reading_show_on_every_span(recorder):
    steady(recorder, 50, 7 * HOUR_S)
    for fill_pct in (50, 98.76, 50, 1.23, 50):
        recorder.tanks(tank("A", fill_pct))
    steady(recorder, 50, 1800)
    await recorder.write()

    for span_s in SPANS_S:
        line = await recorder.line(span_s)
        assert (min(known(line.low)), max(known(line.high))) == (1.23, 98.76)
        assert 300 <= len(line.low) <= 480


@pytest.mark.parametrize("fault", ["bad reading", "silence", "restart", "clock set"])
async def test_a_gap_of_seconds_breaks_the_line_on_every_span(recorder, ship, bus, fault):
    steady(recorder, 50, 2 * HOUR_S + 600)
    recorder.tanks(tank("A", 50))
    if fault == "bad reading":
        recorder.tanks(tank("A", None))
    elif fault == "silence":
        recorder.wait(6)
    elif fault == "restart":
        await recorder.write()
        recorder = Recorder(ship, recorder.clock, bus)
    else:
        recorder.clock.step_wall_clock(30)
    steady(recorder, 50, 1200)
    await recorder.write()

    for span_s in SPANS_S:
        line = await recorder.line(span_s)
        first = line.low.index(50)
        assert len([step for step in line.resumes if step > first]) == 1, span_s
        assert set(line.low) | set(line.high) <= {50, None}


async def test_a_figure_is_held_while_it_is_valid_and_no_longer(recorder):
    recorder.tanks(tank("A", 40), valid_for_s=35, then_s=60)

    assert (await recorder.line(60)).low == (40, 40, 40, None, None, None)


async def test_a_level_in_doubt_is_marked_and_its_temperature_is_not(recorder):
    for doubt in ({}, {"level_doubt": "frozen"}, {"quality": Quality.DEGRADED}):
        recorder.tanks(tank("A", 40, temperature_c=20, **doubt), valid_for_s=11, then_s=10)

    assert (await recorder.line(60)).doubtful == (4, 5)
    assert (await recorder.line(60, "tank.A.temperature")).doubtful == ()


async def test_two_gauges_are_both_in_the_band_and_one_that_fails_leaves_no_gap(recorder):
    def gauge(source, value):
        reading = Reading(signal="manifold.M1.pressure", value=value)
        keys = {"source": source, "valid_for_s": 11, "sampled_s": 0, "readings": (reading,)}
        recorder.sampler.hear_readings(partly(Readings, **keys))

    recorder.wait(0)
    for first, second in ((300, 900), (300, None), (None, None), (1e9, None)):
        gauge("second", second)
        gauge("first", first)
        recorder.wait(10)

    line = await recorder.line(60, "manifold.M1.pressure")
    assert (line.low[2:4], line.high[2:4], line.resumes) == ((300, 300), (900, 300), (2,))
    assert line.low[5] is None


async def test_stress_is_a_gap_while_the_condition_is_unknown(recorder):
    figures = dict.fromkeys(Condition.model_fields, 1.0) | {"bending_pct": 87.5}
    hold = partly(HoldContents, id="none such", source="none")
    recorder.wait(0)
    for now in (partly(Condition, **figures), None):
        keys = {"valid_for_s": 60, "quality": Quality.GOOD, "now": now, "holds": (hold,)}
        recorder.sampler.hear_stability(partly(Stability, **keys))
        recorder.wait(10)

    assert (await recorder.line(60, "calculated.bending")).high[4:] == (87.5, None)


@pytest.mark.parametrize("down_s", [0, HOUR_S, 2 * DAY_S])
async def test_what_was_written_before_a_power_cut_shows_on_every_span(recorder, ship, bus, down_s):
    steady(recorder, 10, HOUR_S)
    steady(recorder, 90, 1200)  # in no period that has ended but the finest
    await recorder.write()
    recorder.clock.advance(down_s)

    for _ in range(2):
        recorder = Recorder(ship, recorder.clock, bus)
        steady(recorder, 50, 600)
        await recorder.write()

    for span_s in SPANS_S[1:]:
        line = await recorder.line(span_s, ago_s=down_s)
        assert (min(known(line.low)), max(known(line.high))) == (10, 90), span_s


async def test_a_backup_brings_the_trends_to_another_server(recorder, ship, bus, tmp_path):
    steady(recorder, 50, 7 * HOUR_S)
    await recorder.write()
    with embedded_server(tmp_path) as other:
        async with connected(other.url, bus.ship_id) as new_bus:
            for name in [each for each in await stream_names(bus) if bus.ship_id in each]:
                description = await snapshot(bus, name, file := io.BytesIO())
                await restore(new_bus, description, io.BytesIO(file.getvalue()))
            restored = Recorder(ship, recorder.clock, new_bus)
            await restored.write()
            for span_s in SPANS_S:
                assert await restored.line(span_s) == await recorder.line(span_s)
            assert known((await restored.line(DAY_S)).low) == [50] * 140


async def test_a_clock_that_was_years_wrong_for_a_while_loses_nothing_else(recorder):
    for fill_pct, step_s in ((10, -3000 * DAY_S), (50, 3000 * DAY_S), (90, 0)):
        steady(recorder, fill_pct, 600)
        recorder.clock.step_wall_clock(step_s)
        await recorder.write()

    for span_s in SPANS_S[:3]:
        line = await recorder.line(span_s)
        assert (min(known(line.low)), max(known(line.high))) == (10, 90)


async def test_a_full_store_drops_its_oldest_and_a_coarser_one_answers(ship, bus, monkeypatch):
    fine = tiers.TIERS[0]._replace(stream=replace(FINE_TRENDS, most_messages=3))
    for module in (tiers, store):
        monkeypatch.setattr(module, "TIERS", (fine, *tiers.TIERS[1:]))
    monkeypatch.setattr(store, "_FINEST", fine)
    recorder = Recorder(ship, HandClock(), bus)
    steady(recorder, 50, 2 * HOUR_S)
    await recorder.write()

    first, last = await Journal(bus, fine.stream).span()
    assert (first, last) == (10, 12)
    assert (await recorder.line(HOUR_S)).low == (50,) * 60
    assert (await recorder.line(600)).low == (50,) * 60


async def test_what_a_failing_store_refused_is_shown_and_written_later(
    recorder, ship, bus, monkeypatch
):
    async def fail(*_):
        raise BusError("the disk is full")

    steady(recorder, 50, 1200)
    with monkeypatch.context() as patch:
        patch.setattr(bus, "store", fail)
        with pytest.raises(BusError):
            await recorder.write()
    assert (await recorder.line(1200)).low == (50,) * 120
    await recorder.write()

    assert (await Recorder(ship, recorder.clock, bus).line(1200)).low == (50,) * 120


async def test_a_block_in_the_first_format_opens_and_a_damaged_one_is_a_gap(recorder, bus):
    nan, start_s = float("nan"), int(recorder.clock.now().timestamp())
    data = struct.pack("<6f3B", 1.5, nan, 3, 2.5, nan, 4, 0, 0, 3)
    block = {"version": 1, "time": "2026-01-01T00:00:00Z", "start_s": start_s, "step_s": 10}
    block |= {"steps": 3, "series": ["tank.A.fill"], "data": base64.b64encode(zlib.compress(data))}
    for number, each in enumerate((block, block | {"start_s": start_s + 30, "data": "AAAA"})):
        await Journal(bus, FINE_TRENDS).append(TrendBlock(**each), str(number), str(start_s))
    recorder.wait(60)

    line = await recorder.line(60)
    assert (line.low, line.high[:3]) == ((1.5, None, 3, None, None, None), (2.5, None, 4))
    assert (line.resumes, line.doubtful) == ((2,), (2,))


def test_the_noise_of_a_very_large_ship_is_stored_in_messages_that_fit(bus):
    band, noise = Band.blank([f"tank.{n}.fill" for n in range(3000)], 0, 60, 60), random.Random(1)
    for table in (band.low, band.high):
        table.flat = [noise.random() for _ in range(table.size)]

    blocks = list(band.blocks(HandClock().now()))

    assert all(bus.fits(encode(block)) for block in blocks)
    assert [name for block in blocks for name in block.series] == band.series


async def test_alarms_are_read_a_part_at_a_time_and_the_answer_says_how_far(bus, monkeypatch):
    monkeypatch.setattr(alarm_marks, "MOST_READ", 4)
    monkeypatch.setattr(alarm_marks, "MOST_SHOWN", 3)
    start, marks = HandClock().now(), alarm_marks.AlarmMarks(bus)

    async def journal(minute, change="raised", priority="warning"):
        alarm = an_alarm(str(minute)).model_copy(update={"priority": Priority(priority)})
        time = start + timedelta(minutes=minute)
        event = AlarmEvent(time=time, id=str(minute), sequence=1, change=change, alarm=alarm)
        await Journal(bus, ALARM_JOURNAL).append(event, event.id)

    async def marked():
        found = await marks.between(start, start + timedelta(hours=1))
        subjects = "".join(each.subject for each in found["alarms"])
        return subjects, found["alarms_left_out"], found["alarms_known_from"]

    assert await marked() == ("", 0, None)
    await journal(-1)
    await journal(1, priority="alarm")
    for minute, change in enumerate(("raised", "acknowledged", "cleared", "worsened"), 2):
        await journal(minute, change)
    assert await marked() == ("25", 0, start + timedelta(minutes=2))
    assert await marked() == ("125", 0, None)
    await journal(6)
    assert await marked() == ("156", 1, None)
